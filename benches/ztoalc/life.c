#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
static int64_t **grid(void) {
    int64_t **rows = calloc(66, sizeof *rows);
    for (int y = 0; y < 66; y++) rows[y] = calloc(66, sizeof **rows);
    return rows;
}
int main(void) {
    static const int64_t rule[2][10] = {{[3] = 1}, {[3] = 1, [4] = 1}};
    int64_t n, **old = grid(), **new = grid();
    if (scanf("%" SCNd64, &n) != 1) return 1;
    old[30][31] = old[30][32] = old[31][30] = old[31][31] = old[32][31] = 1;
    for (; n; n--) {
        for (int64_t y = 64; y; y--) {
            int64_t *above = old[y - 1], *row = old[y], *below = old[y + 1], *target = new[y];
            for (int64_t x = 64; x; x--) {
                int64_t count = above[x - 1] + above[x] + above[x + 1] + row[x - 1] + row[x] + row[x + 1]
                    + below[x - 1] + below[x] + below[x + 1];
                target[x] = rule[row[x]][count];
            }
        }
        int64_t **spare = old;
        old = new, new = spare;
    }
    for (int y = 64; y; y--) {
        for (int x = 64; x; x--) putchar(32 + old[y][x]);
        putchar('\n');
    }
}
