/* A build tool: prints the man page or the bash completion from the option table. */
#include "app/cli/help.h"
#include "app/cli/options.h"

static void print_roff(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    for (; *text; text++)
        printf(*text == '-' ? "\\%c" : "%c", *text);
    fputs(after, stdout);
}

static void print_man_option(const pf_option *o)
{
    print_roff(".TP\n\\fB\\-\\-", o->name, "\\fR");
    print_roff(" \\fI", o->value ? o->value : "", "\\fR\n");
    print_roff("\\&", o->help, ".");
    if (o->fallback)
        print_roff(" Default: ", o->fallback, ".");
    puts(o->commands == PF_RUN ? " (run)" : o->commands == PF_EVAL ? " (eval)" : "");
}

static void print_man_page(void)
{
    puts(".TH PROXFLOW 1 \"\" \"proxflow " PF_VERSION "\"\n"
         ".SH NAME\nproxflow \\- separate what moves from what stays in fixed-camera video\n"
         ".SH SYNOPSIS\n.B proxflow\n.I COMMAND\n[\\fIOPTIONS\\fR]\n.SH COMMANDS");
    for (const pf_command *c = pf_command_table; c->help; c++) {
        printf(".TP\n\\fB%s\\fR \\fI%s\\fR\n", c->name, c->operands);
        print_roff("", c->help, ".\n");
    }
    puts(".SH OPTIONS\nAn \\fIOUT\\fR of \\- is stdout. In the window, h lists the keys.");
    for (const pf_option *o = pf_option_table; o->help; o++) {
        if (o->name)
            print_man_option(o);
        else
            printf(".SS %s\n", o->help);
    }
    puts(".SH EXAMPLES");
    for (const pf_example *e = pf_examples; e->help; e++) {
        print_roff(".TP\n.B proxflow ", e->arguments, "\n");
        print_roff("", e->help, ".\n");
    }
    puts(".SH EXIT STATUS\n0 is success, also when stopped by a signal; 1 is failure; 2 is wrong "
         "usage.");
}

static void print_value_completion(const pf_option *o)
{
    printf("    --%s) ", o->name);
    if (o->type != PF_PATH && o->type != PF_PATHS) {
        printf("compopt +o default 2>/dev/null; mapfile -t COMPREPLY < <(compgen -W '");
        const bool has_words = o->type == PF_CHOICE || o->type == PF_SIZE;
        for (const char *p = o->value; has_words && *p && *p != 'W'; p++)
            putchar(*p == '|' ? ' ' : *p);
        printf("' -- \"$word\"); ");
    }
    puts("return ;;");
}

static void print_completion(void)
{
    puts("# shellcheck shell=bash\n_proxflow() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} words=\n    COMPREPLY=()\n"
         "    case ${COMP_WORDS[COMP_CWORD - 1]} in");
    for (const pf_option *o = pf_option_table; o->help; o++)
        if (o->value)
            print_value_completion(o);
    printf("    esac\n    case $COMP_CWORD:${COMP_WORDS[1]}:$word in\n    1:*) words='--help "
           "--version");
    for (const pf_command *c = pf_command_table; c->help; c++)
        printf(" %s", c->name);
    for (const pf_command *c = pf_command_table; c->help; c++) {
        printf("' ;;\n    *:%s:-*) words='", c->name);
        for (const pf_option *o = pf_option_table; o->help; o++)
            if (o->commands & c->bit)
                printf("--%s ", o->name);
    }
    puts("' ;;\n    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\n"
         "complete -o default -F _proxflow proxflow");
}

int main(int argc, char **argv)
{
    if (argc == 2 && !strcmp(argv[1], "man"))
        print_man_page();
    else
        print_completion();
    return fflush(stdout) != 0;
}
