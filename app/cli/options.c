/* Parses the command line against the option table. */
#include "app/cli/options.h"

#include <getopt.h>
#include <libavutil/parseutils.h>

#include "io/log.h"

enum { MAX_OPTIONS = 64, LONGEST_WORD = 40, FIRST_CODE = 256 };

/* The position of `text` among words joined by |, or -1. */
static int find_word(const char *words, const char *text)
{
    for (int index = 0; *words; index++) {
        const size_t length = strcspn(words, "|");
        if (length == strlen(text) && !strncmp(words, text, length))
            return index;
        words += length + (words[length] == '|');
    }
    return -1;
}

static bool in_range(const pf_option *o, double value)
{
    return value >= o->min && value <= o->max;
}

static bool parse_number(const pf_option *o, const char *text, double *value)
{
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && in_range(o, *value);
}

static bool parse_integer(const pf_option *o, const char *text, int *value)
{
    double number;
    if (!parse_number(o, text, &number))
        return false;
    *value = (int)number;
    return *value == number;
}

static bool parse_time(const pf_option *o, const char *text, int64_t *time)
{
    double seconds;
    if (!parse_number(o, text, &seconds))
        return !av_parse_time(time, text, 1) && in_range(o, pf_seconds(*time));
    *time = llrint(seconds * AV_TIME_BASE);
    return true;
}

static bool parse_bytes(const pf_option *o, const char *text, int64_t *bytes)
{
    static const char UNITS[] = "KMGT";
    char *end;
    double value = strtod(text, &end);
    const char *unit = *end ? strchr(UNITS, av_toupper(*end)) : NULL;
    if (unit)
        value *= pow(1000, (double)(unit - UNITS + 1));
    end += unit != NULL;
    end += av_toupper(*end) == 'B';
    if (*end || !in_range(o, value))
        return false;
    *bytes = llrint(value);
    return true;
}

static bool parse_size(const pf_option *o, const char *text, pf_size *size)
{
    *size = (pf_size){0, find_word(o->value, text)};
    if (size->height >= 0)
        return strcmp(text, "WxH") != 0;
    char *end;
    const long width = strtol(text, &end, 10), height = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    *size = (pf_size){(int)width, (int)height};
    return !*end && in_range(o, (double)width) && in_range(o, (double)height);
}

static bool add_path(pf_paths *paths, const char *text)
{
    if (!*text || paths->count == PF_MAX_REPEATS)
        return false;
    paths->of[paths->count++] = text;
    return true;
}

static bool parse_value(const pf_option *o, const char *text, void *field)
{
    switch (o->type) {
    case PF_FLAG: *(bool *)field = true; return true;
    case PF_TEXT:
    case PF_PATH: *(const char **)field = text; return *text != 0;
    case PF_PATHS: return add_path(field, text);
    case PF_INTEGER: return parse_integer(o, text, field);
    case PF_NUMBER: return parse_number(o, text, field);
    case PF_TIME: return parse_time(o, text, field);
    case PF_BYTES: return parse_bytes(o, text, field);
    case PF_RATE:
        return text[strspn(text, "0123456789./")] == 0 && !av_parse_video_rate(field, text) &&
               in_range(o, av_q2d(*(AVRational *)field));
    case PF_SIZE: return parse_size(o, text, field);
    case PF_CHOICE: *(int *)field = find_word(o->value, text); return *(int *)field >= 0;
    }
    return false;
}

static int set_option(pf_options *options, const pf_option *o, const char *text)
{
    if (parse_value(o, text, (char *)options + o->offset))
        return 0;
    static const char *const kinds[] = {[PF_INTEGER] = "a whole number",
                                        [PF_NUMBER] = "a number",
                                        [PF_TIME] = "H:MM:SS or seconds",
                                        [PF_BYTES] = "a size such as 500M or 20G,",
                                        [PF_RATE] = "a rate",
                                        [PF_CHOICE] = NULL};
    if (o->type == PF_PATHS && *text)
        return pf_fail("--%s can be given at most %d times", o->name, PF_MAX_REPEATS);
    if (o->max == 0)
        return pf_fail("--%s takes %s, not '%s'", o->name, o->value, text);
    return pf_fail("--%s takes %s%s from %.10g to %.10g, not '%s'", o->name,
                   kinds[o->type] ? kinds[o->type] : o->value, kinds[o->type] ? "" : ", with sides",
                   o->min, o->max, text);
}

/* Letters to insert, drop, change or swap. */
static int edit_distance(const char *a, int a_length, const char *b)
{
    const int b_length = (int)strlen(b);
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    a_length = FFMIN(a_length, LONGEST_WORD);
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            cost[i][j] = !i || !j ? i + j
                                  : FFMIN3(cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                           cost[i - 1][j - 1] + (av_tolower(a[i - 1]) != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = FFMIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

typedef struct guess {
    const char *typed, *best;
    int length, distance;
} guess;

static guess start_guess(const char *typed)
{
    const int length = (int)strcspn(typed, "=");
    return (guess){typed, NULL, length, length / 3 + 2};
}

static void consider(guess *g, const char *name)
{
    const size_t shared = FFMIN((size_t)g->length, strlen(name));
    const int edits = edit_distance(g->typed, g->length, name);
    const int distance = shared >= 3 && !strncmp(g->typed, name, shared) ? FFMIN(edits, 2) : edits;
    if (distance < g->distance && distance < g->length) {
        g->distance = distance;
        g->best = name;
    }
}

static int refuse_option(const char *argument)
{
    guess g = start_guess(argument + strspn(argument, "-"));
    for (const pf_option *o = pf_option_table; o->help; o++)
        if (o->name)
            consider(&g, o->name);
    /* The rest may be a value, or a piece of a password that a space has split off. */
    const int shown = (int)strcspn(argument, "=@:");
    return g.best ? pf_fail("unknown option %.*s; did you mean --%s?", shown, argument, g.best)
                  : pf_fail("unknown option %.*s; see 'proxflow --help'", shown, argument);
}

static int parse_command(pf_options *options, const char *word)
{
    guess g = start_guess(word);
    for (const pf_command *c = pf_command_table; c->help; c++) {
        if (!strcmp(word, c->name)) {
            options->command = c->bit;
            return 0;
        }
        consider(&g, c->name);
    }
    if ((options->help = !strcmp(word, "help")))
        return 0;
    return g.best ? pf_fail("unknown command '%s'; did you mean %s?", word, g.best)
                  : pf_fail("unknown command '%s'; to play it, use 'proxflow run INPUT'", word);
}

/* Abbreviations are refused, since a later option could make them ambiguous. */
static int take_option(pf_options *options, const pf_option *o, const char *argument, int code)
{
    if (strcspn(argument, "=") != 2 + strlen(o->name))
        return refuse_option(argument);
    if (code == ':' || code == '?')
        return pf_fail(code == ':' ? "--%s needs a value" : "--%s takes no value", o->name);
    if (options->command && !(o->commands & options->command))
        return pf_fail("--%s is an option of 'proxflow %s'", o->name,
                       o->commands & PF_RUN ? "run" : "eval");
    if (optarg && optarg[0] == '-' && optarg[1] == '-' && !strchr(argument, '='))
        return pf_fail("--%s needs a value", o->name);
    return set_option(options, o, optarg ? optarg : "");
}

static void mention_repeats(const int *times_given)
{
    for (const pf_option *o = pf_option_table; o->help; o++)
        if (times_given[o - pf_option_table] > 1 && o->type != PF_FLAG && o->type != PF_PATHS)
            pf_say("warning: --%s is given more than once, and only the last one is used", o->name);
}

static int parse_arguments(pf_options *options, int argc, char **argv)
{
    struct option known[MAX_OPTIONS] = {0}, *next = known;
    for (const pf_option *o = pf_option_table; o->help; o++)
        if (o->name)
            *next++ = (struct option){o->name, o->type == PF_FLAG ? no_argument : required_argument,
                                      NULL, FIRST_CODE + (int)(o - pf_option_table)};
    int times_given[2 * MAX_OPTIONS] = {0}; /* by row of the table, headings included */
    /* The leading - keeps the arguments in order, so `argument` is the one being read. */
    optind = opterr = 0;
    options->operands = argv + 1;
    for (;;) {
        const char *argument = argv[FFMAX(optind, 1)];
        const int code = getopt_long(argc, argv, "-:h", known, NULL);
        const int which = code == ':' || code == '?' ? optopt : code;
        if (code == -1)
            break;
        if (code == 1)
            options->operands[options->operand_count++] = optarg;
        else if (code == 'h' && !strcmp(argument, "-h"))
            options->help = true;
        else if (which < FIRST_CODE
                     ? refuse_option(argument)
                     : take_option(options, &pf_option_table[which - FIRST_CODE], argument, code))
            return -1;
        else
            times_given[which - FIRST_CODE]++;
    }
    mention_repeats(times_given);
    while (optind < argc)
        options->operands[options->operand_count++] = argv[optind++];
    return 0;
}

static int check_operands(const pf_options *o)
{
    if (!o->command)
        return pf_fail(
            "the command comes first: run, eval, merge or cameras; see 'proxflow --help'");
    if (o->input_file)
        return o->operand_count ? pf_fail("give either an input or --input-file") : 0;
    if (o->command == PF_MERGE && !o->operand_count)
        return pf_fail("merge needs the parts: files of events, or folders of clips");
    if (o->command != PF_CAMERAS && !o->operand_count)
        return pf_fail(o->command == PF_RUN ? "run needs an input; try 'proxflow run demo'"
                                            : "eval needs a folder; try 'proxflow eval demo'");
    return o->command == PF_CAMERAS && o->operand_count
               ? pf_fail("'%s' is one argument too many", o->operands[0])
               : 0;
}

int pf_parse_options(pf_options *options, int argc, char **argv)
{
    *options = (pf_options){0};
    for (const pf_option *o = pf_option_table; o->help; o++)
        if (o->fallback && set_option(options, o, o->fallback) < 0)
            return -1;
    const bool has_command = argc > 1 && argv[1][0] != '-';
    if ((has_command && parse_command(options, argv[1])) ||
        parse_arguments(options, argc - has_command, argv + has_command))
        return -1;
    return options->help || options->help_all || options->version ? 0 : check_operands(options);
}
