#include <stdio.h>
#include <stdlib.h>
struct node { long byte; struct node *next; };
int main(void) {
    for (;;) {
        struct node *list = NULL;
        for (int room = 1000; room; room--) {
            int c = getchar_unlocked();
            if (c == EOF) return 0;
            struct node *node = malloc(sizeof *node);
            *node = (struct node){c, list};
            list = node;
        }
        while (list) {
            struct node *next = list->next;
            putchar_unlocked(list->byte);
            free(list);
            list = next;
        }
    }
}
