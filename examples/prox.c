/* Prints the prox of u, then the dual norm of u, for a problem in a text file:
 *
 *     variables  groups  lambda
 *     u_0 ... u_(variables - 1)
 *     weight  size  j_1 ... j_size        one line for each group, counting from 0
 *
 * Build with: cc prox.c $(pkg-config --cflags --libs proxflow) */
#include <ctype.h>
#include <errno.h>
#include <proxflow/proxflow.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *path;

static _Noreturn void fail(const char *what, const char *why)
{
    fprintf(stderr, "%s: %s: %s\n", path, what, why);
    exit(1);
}

static void check(pf_status status, const char *what)
{
    if (status)
        fail(what, pf_status_text(status));
}

/* Returns the length of the next word. Byte-order marks and the zeros of UTF-16 are passed over. */
static size_t read_word(FILE *file, char *word, size_t size)
{
    size_t length = 0;
    for (int c; (c = getc(file)) != EOF && !(length && isspace(c));) {
        if (!c || isspace(c) || (!length && ftell(file) <= 3 && c > 127))
            continue;
        if (length + 1 == size)
            fail("a number", "it is too long");
        word[length++] = (char)c;
    }
    word[length] = 0;
    return length;
}

static double read_number(FILE *file, const char *what)
{
    char word[128], *end;
    if (!read_word(file, word, sizeof word))
        fail(what, "the file ends before it");
    const double value = strtod(word, &end);
    if (*end)
        fail(word, "not a number");
    return value;
}

static size_t read_count(FILE *file, const char *what)
{
    const double value = read_number(file, what);
    if (!(value >= 0 && value <= 0x1p30) || value != (double)(size_t)value)
        fail(what, "not a whole number in range");
    return (size_t)value;
}

static void read_group(FILE *file, pf_groups *groups)
{
    const double weight = read_number(file, "a group's weight");
    const size_t size = read_count(file, "a group's size");
    size_t *members = calloc(size + 1, sizeof *members);
    check(members ? PF_OK : PF_ERR_MEMORY, "a group");
    for (size_t i = 0; i < size; i++)
        members[i] = read_count(file, "an index");
    check(pf_groups_add(groups, weight, members, size), "a group");
    free(members);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: prox FILE\n", stderr);
        return 2;
    }
    FILE *file = fopen(path = argv[1], "rb");
    if (!file)
        fail("cannot open", strerror(errno));
    const size_t variables = read_count(file, "the number of variables");
    const size_t group_count = read_count(file, "the number of groups");
    const double lambda = read_number(file, "lambda");
    pf_groups *groups;
    double *u = calloc(variables + 1, sizeof *u), dual_norm;
    check(u ? pf_groups_create(&groups, variables) : PF_ERR_MEMORY, "the variables");
    for (size_t j = 0; j < variables; j++)
        u[j] = read_number(file, "a value of u");
    for (size_t g = 0; g < group_count; g++)
        read_group(file, groups);
    char extra[128];
    if (read_word(file, extra, sizeof extra))
        fail(extra, "there is more after the last group");
    fclose(file);

    check(pf_dual_norm(groups, u, &dual_norm), "the dual norm");
    check(pf_prox(groups, u, lambda, u), "the prox");
    for (size_t j = 0; j < variables; j++)
        printf(j ? " %.17g" : "%.17g", u[j]);
    printf("\n%.17g\n", dual_norm);
    pf_groups_destroy(groups);
    free(u);
    return fflush(stdout) != 0;
}
