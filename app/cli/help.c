/* Prints the help from the option table. */
#include "app/cli/help.h"

#include "app/cli/options.h"

enum { COLUMN = 24, WIDTH = 80 };

const pf_example pf_examples[] = {
    {"run demo", "Watch the built-in scene"},
    {"run card/ --no-window --clips events", "Cut out what happened"},
    {"run clip.mp4 --no-window --mask mask.mkv", "Write a file's masks"},
    {"run rtsp://camera/live --events motion.csv", "Log a camera's motion"},
    {0},
};

/* Prints `text` from COLUMN on, in a line that already holds `used` characters. */
static void print_wrapped(FILE *out, int used, const char *text)
{
    if (used >= COLUMN) {
        fputc('\n', out);
        used = 0;
    }
    for (; *text; used = 0) {
        int length = (int)strlen(text);
        if (length > WIDTH - COLUMN)
            for (length = WIDTH - COLUMN; text[length] != ' ';)
                length--;
        fprintf(out, "%*s%.*s\n", COLUMN - used, "", length, text);
        text += length + (text[length] == ' ');
    }
}

static void print_option(FILE *out, const pf_option *o)
{
    char text[320];
    snprintf(text, sizeof text, o->fallback ? "%s (%s)" : "%s%.0s", o->help,
             o->fallback ? o->fallback : "");
    print_wrapped(out, fprintf(out, "  --%s %s", o->name, o->value ? o->value : ""), text);
}

static void print_commands(FILE *out, int commands)
{
    fputs("Usage: proxflow COMMAND [OPTIONS]\n", out);
    for (const pf_command *c = pf_command_table; c->help; c++)
        if (c->bit & commands)
            print_wrapped(out, fprintf(out, "  %s %s", c->name, c->operands), c->help);
}

void pf_print_short_help(FILE *out)
{
    print_commands(out, ~0);
    fputs("Options:\n", out);
    for (const pf_option *o = pf_option_table; o->help; o++)
        if (o->common)
            print_option(out, o);
    fputs("Examples:\n", out);
    for (const pf_example *e = pf_examples; e->help; e++)
        fprintf(out, "  proxflow %-43s %s\n", e->arguments, e->help);
}

void pf_print_full_help(FILE *out, int commands)
{
    print_commands(out, commands);
    const char *heading = NULL;
    for (const pf_option *o = pf_option_table; o->help; o++) {
        if (!o->name) {
            heading = o->help;
        } else if (o->commands & commands) {
            if (heading)
                fprintf(out, "\n%s:\n", heading);
            heading = NULL;
            print_option(out, o);
        }
    }
}
