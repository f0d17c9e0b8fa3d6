#include <inttypes.h>
#include <stdio.h>
int main(void) {
    int64_t n;
    if (scanf("%" SCNd64, &n) != 1) return 1;
    int64_t seed = 1, hits = 0;
    for (int64_t i = 0; i < n; i++) {
        seed = seed * 48271 % 2147483647;
        int64_t x = seed / 65536;
        seed = seed * 48271 % 2147483647;
        int64_t y = seed / 65536;
        hits += x * x + y * y < 1073741824;
    }
    printf("%" PRId64 "\n", hits * 4000000 / n);
}
