#include <inttypes.h>
#include <stdio.h>
int main(void) {
    int64_t n;
    if (scanf("%" SCNd64, &n) != 1) return 1;
    for (int64_t i = 1; i < n; i++) {
        int64_t digits = 0, sum = 0;
        for (int64_t m = i; m > 0; m /= 10) digits++;
        for (int64_t m = i; m > 0; m /= 10) {
            int64_t power = 1;
            for (int64_t base = m % 10, e = digits; e; e >>= 1, base *= base)
                if (e & 1) power *= base;
            sum += power;
        }
        if (sum == i) printf("%" PRId64 "\n", i);
    }
}
