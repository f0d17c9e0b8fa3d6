#include <stdio.h>
int main(void) {
    long limit;
    if (scanf("%ld", &limit) != 1) return 1;
    for (long n = 1; n <= limit; n++) {
        if (n % 15 == 0) puts("FizzBuzz");
        else if (n % 5 == 0) puts("Buzz");
        else if (n % 3 == 0) puts("Fizz");
        else printf("%ld\n", n);
    }
}
