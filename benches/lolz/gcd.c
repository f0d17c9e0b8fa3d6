#include <stdio.h>
int main(void) {
    long limit, sum = 0;
    if (scanf("%ld", &limit) != 1) return 1;
    for (long x = 1; x <= limit; x++)
        for (long y = 1; y <= limit; y++) {
            long a = x, b = y;
            while (b > 0) {
                long rest = a % b;
                a = b, b = rest;
            }
            sum += a;
        }
    printf("%ld\n", sum);
}
