/* Parses Wallflower's script.txt and CDnet's temporalROI.txt. */
#include "io/eval/script.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_DIGITS = 12 };
static const char GAP[] = " \t";

/* All that matters in these files is ASCII, so every encoding is reduced to it: padding zeros go,
 * and the bytes of any other character, be it a byte-order mark or a dash, become spaces. */
static char *to_ascii(const uint8_t *bytes, size_t size)
{
    const bool big = size >= 2 && (bytes[0] == 0xFE || !bytes[0]) && bytes[1];
    const bool wide = big || (size >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || !bytes[1]));
    char *text = malloc(size + 1), *out = text;
    for (size_t i = 0; text && i + wide < size; i += 1U + wide) {
        const int code = wide ? bytes[i + big] | bytes[i + !big] << 8 : bytes[i];
        if (code)
            *out++ = (char)(code == '\r' ? '\n' : code > 126 || code == 0x1A ? ' ' : code);
    }
    if (text)
        *out = 0;
    return text;
}

/* Reads a number after any of the characters `before`, and moves past it only if there is one. */
static bool read_number(const char **at, const char *before, int64_t *number)
{
    const char *start = *at + strspn(*at, before);
    const size_t digits = strspn(start, "0123456789");
    if (!digits || digits > MAX_DIGITS)
        return false;
    *number = strtoll(start, NULL, 10);
    *at = start + digits;
    return true;
}

static bool starts_with_word(const char *at, const char *word)
{
    at += strspn(at, GAP);
    return !strncasecmp(at, word, strlen(word)) && !isalpha((unsigned char)at[strlen(word)]);
}

static const char *parse_steps(pf_script *script, const char *text)
{
    *script = (pf_script){.start = -1};
    for (const char *at = text; *at; at += strcspn(at, "\n"), at += *at == '\n') {
        int64_t first, last;
        if (!read_number(&at, GAP, &first))
            continue;
        const bool is_range = read_number(&at, " \t-", &last);
        if (is_range && starts_with_word(at, "train") && script->start < 0)
            script->start = first;
        if (!starts_with_word(at, "evaluate"))
            continue;
        if (script->range_count == PF_MAX_RANGES)
            return "it has more than 16 'Evaluate' lines";
        script->scored[script->range_count++] = (struct pf_range){first, is_range ? last : first};
    }
    if (script->start < 0)
        return "it has no line like '0 - 199 Train'";
    for (int i = 0; i < script->range_count; i++)
        if (script->scored[i].first < script->start)
            return "it evaluates a frame before the training starts";
    return script->range_count ? NULL : "it has no line like '247 Evaluate'";
}

static const char *parse_range(pf_script *script, const char *at)
{
    *script = (pf_script){.range_count = 1};
    struct pf_range *range = script->scored;
    if (!read_number(&at, " \t\n", &range->first) || !read_number(&at, " \t\n,;", &range->last) ||
        at[strspn(at, " \t\n")])
        return "it must hold two frame numbers, like '470 1700'";
    return range->first <= range->last ? NULL : "its first frame is after its last";
}

static const char *parse(const char *(*parser)(pf_script *, const char *), pf_script *script,
                         const uint8_t *bytes, size_t size)
{
    char *text = to_ascii(bytes, size);
    const char *problem = text ? parser(script, text) : "out of memory";
    free(text);
    return problem;
}

const char *pf_parse_wallflower_script(pf_script *script, const uint8_t *bytes, size_t size)
{
    return parse(parse_steps, script, bytes, size);
}

const char *pf_parse_temporal_roi(pf_script *script, const uint8_t *bytes, size_t size)
{
    return parse(parse_range, script, bytes, size);
}
