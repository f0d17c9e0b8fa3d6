#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    int64_t *text = calloc(100000, sizeof *text), n = 0;
    for (int c; (c = getchar()) != EOF;) text[n++] = c;
    int64_t *old = calloc(n + 1, sizeof *old), *new = calloc(n + 1, sizeof *new);
    static const int64_t gain[3] = {0, 0, 1};
    for (int64_t i = n; i--;) {
        int64_t letter = text[i], best = 0, *spare = old;
        for (int64_t k = 0; k < n; k++) {
            best = text[k] == letter ? old[k] + 1 : best + gain[1 + old[k + 1] - best];
            new[k + 1] = best;
        }
        old = new, new = spare;
    }
    for (int64_t stars = old[n]; stars; stars--) putchar('*');
}
