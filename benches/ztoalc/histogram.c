#include <stdio.h>
int main(void) {
    static long counts[256];
    for (int c; (c = getchar_unlocked()) != EOF;) counts[c]++;
    for (int byte = 0; byte < 256; byte++)
        for (; counts[byte]; counts[byte]--) putchar_unlocked(byte);
}
