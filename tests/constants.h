/* Sets the private constants by name, for tests and tools. */
#ifndef TESTS_CONSTANTS_H
#define TESTS_CONSTANTS_H

#include <stdlib.h>
#include <string.h>

#include "model/separator.h"

static const struct constant {
    const char *name;
    size_t offset;
    double value, min, max;
} CONSTANTS[] = {
#define TUNE(name, value, min, max, unit) {#name, offsetof(pf_tuning, name), value, min, max},
#include "tuning_list.h"
#undef TUNE
    {0},
};

/* Takes "name=value name=value". Returns false for an unknown name or a value out of range. */
static inline bool tune(pf_separator *separator, const char *text)
{
    while (*text) {
        const size_t length = strcspn(text, "=");
        const struct constant *c = CONSTANTS;
        while (c->name && (strlen(c->name) != length || strncmp(c->name, text, length) != 0))
            c++;
        if (!c->name || !text[length])
            return false;
        char *end;
        const double value = strtod(text + length + 1, &end);
        if (!(value >= c->min && value <= c->max))
            return false;
        *(float *)((char *)&separator->ws.tuning + c->offset) = (float)value;
        text = end + strspn(end, " ");
    }
    return true;
}

#endif
