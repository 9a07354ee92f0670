/* Linked into a copy of the program, to set the private constants from the environment:
 * PF_TUNING='name=value name=value'. PF_TUNING=list prints each name, default and range. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/separator.h"

typedef pf_status creator(pf_separator **, int, int, int, const pf_separator_settings *);
creator real_create __asm__("__real_pf_separator_create");
creator tuned_create __asm__("__wrap_pf_separator_create");

static const struct constant {
    const char *name;
    size_t offset;
    double value, min, max;
} CONSTANTS[] = {
#define TUNE(name, value, min, max, unit) {#name, offsetof(pf_tuning, name), value, min, max},
#include "tuning_list.h"
    {0},
};

/* Returns what follows the assignment. */
static const char *assign(pf_tuning *tuning, const char *text)
{
    const size_t length = strcspn(text, "=");
    for (const struct constant *c = CONSTANTS; c->name && text[length]; c++) {
        char *end;
        const double value = strtod(text + length + 1, &end);
        if (strlen(c->name) == length && !strncmp(c->name, text, length) && value >= c->min &&
            value <= c->max) {
            *(float *)((char *)tuning + c->offset) = (float)value;
            return end + strspn(end, " ");
        }
    }
    fprintf(stderr, "PF_TUNING: unknown, or out of range: %s\n", text);
    exit(2);
}

pf_status tuned_create(pf_separator **separator, int width, int height, int channels,
                       const pf_separator_settings *settings)
{
    const char *text = getenv("PF_TUNING");
    if (text && !strcmp(text, "list")) {
        for (const struct constant *c = CONSTANTS; c->name; c++)
            printf("%s %g %g %g\n", c->name, c->value, c->min, c->max);
        exit(0);
    }
    const pf_status status = real_create(separator, width, height, channels, settings);
    while (!status && text && *text)
        text = assign(&(*separator)->ws.tuning, text);
    return status;
}
