/* Usage: overlap A B. Prints the intersection over union of two files of raw masks. Fails if their
 * lengths differ or they hold anything but 0 and 255. */
#include <stdio.h>

int main(int argc, char **argv)
{
    FILE *first = argc == 3 ? fopen(argv[1], "rb") : NULL,
         *second = first ? fopen(argv[2], "rb") : NULL;
    if (!second)
        return 2;
    long both = 0, either = 0;
    for (;;) {
        const int a = getc_unlocked(first), b = getc_unlocked(second);
        if (a == EOF && b == EOF)
            break;
        if ((a && a != 255) || (b && b != 255)) {
            fputs("overlap: the lengths differ, or a value is neither 0 nor 255\n", stderr);
            return 1;
        }
        both += a && b;
        either += a || b;
    }
    printf("%.4f\n", either ? (double)both / (double)either : 0);
    return fclose(first) | fclose(second);
}
