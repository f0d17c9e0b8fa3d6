#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    int64_t n;
    if (scanf("%" SCNd64, &n) != 1) return 1;
    int64_t x = 1, y = 2, z = 3, *above = calloc(1024, sizeof *above), **d = calloc(n, sizeof *d);
    for (int64_t k = 511; k; k--) above[k + 512] = 1;
    for (int64_t i = n; i--;) {
        d[i] = calloc(n, sizeof **d);
        for (int64_t j = n; j--;) {
            int64_t next = (x + z) % 251;
            x = y, y = z, z = next;
            d[i][j] = z + 1;
        }
        d[i][i] = 0;
    }
    for (int64_t k = n; k--;)
        for (int64_t i = n; i--;)
            for (int64_t j = n; j--;) {
                int64_t path = d[i][k] + d[k][j];
                if (above[d[i][j] - path + 512]) d[i][j] = path;
            }
    for (int64_t i = n; i--;)
        for (int64_t j = n; j--;) putchar(d[i][j]);
}
