/* Linked into a copy of the program, to set the private constants from the environment:
 * PF_TUNING='name=value name=value'. PF_TUNING=list prints each name, default and range. */
#include <stdio.h>

#include "../constants.h"

typedef pf_status creator(pf_separator **, int, int, int, const pf_separator_settings *);
creator real_create __asm__("__real_pf_separator_create");
creator tuned_create __asm__("__wrap_pf_separator_create");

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
    if (!status && text && !tune(*separator, text)) {
        fprintf(stderr, "PF_TUNING: unknown, or out of range: %s\n", text);
        exit(2);
    }
    return status;
}
