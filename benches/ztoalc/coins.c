#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
int main(void) {
    int64_t n, residue[502];
    if (scanf("%" SCNd64, &n) != 1) return 1;
    for (int64_t k = 0; k < 502; k++) residue[k] = k % 251;
    int64_t *ways = calloc(n + 1, sizeof *ways);
    ways[0] = 1;
    for (int64_t coin = n; coin; coin--)
        for (int64_t sum = coin; sum <= n; sum++) ways[sum] = residue[ways[sum] + ways[sum - coin]];
    for (; n; n--) putchar(ways[n]);
}
