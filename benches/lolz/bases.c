#include <inttypes.h>
#include <stdio.h>
int main(void) {
    int64_t limit;
    if (scanf("%" SCNd64, &limit) != 1) return 1;
    for (int64_t base = 2; base <= 16; base++) {
        int64_t count = 0;
        for (int64_t n = limit; n > 0; n--) {
            int64_t mirror = 0;
            for (int64_t rest = n; rest > 0; rest /= base) mirror = mirror * base + rest % base;
            count += mirror == n;
        }
        printf("%" PRId64 ": %" PRId64 "\n", base, count);
    }
}
