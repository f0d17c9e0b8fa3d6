#include <stdio.h>
int main(void) {
    long limit, count = 0;
    if (scanf("%ld", &limit) != 1) return 1;
    for (long n = 1; n < limit; n++) {
        long mirror = 0;
        for (long rest = n; rest > 0; rest /= 10) mirror = mirror * 10 + rest % 10;
        count += mirror == n;
    }
    printf("%ld\n", count);
}
