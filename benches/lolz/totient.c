#include <inttypes.h>
#include <stdio.h>
int main(void) {
    int64_t n, total = 0;
    if (scanf("%" SCNd64, &n) != 1) return 1;
    for (; n > 0; n--) {
        int64_t rest = n, phi = n;
        for (int64_t p = 2; p * p <= rest; p++)
            if (rest % p == 0) {
                phi -= phi / p;
                while (rest % p == 0) rest /= p;
            }
        if (rest > 1) phi -= phi / rest;
        total += phi;
    }
    printf("%" PRId64 "\n", total);
}
