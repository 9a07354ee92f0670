/* The option table as text. */
#ifndef PF_APP_CLI_HELP_H
#define PF_APP_CLI_HELP_H

#include <stdbool.h>
#include <stdio.h>

typedef struct pf_example {
    const char *arguments, *help;
} pf_example;

/* Ends with NULLs. */
extern const pf_example pf_examples[];

/* One screen, or else every option of the commands whose bits are set. */
void pf_print_short_help(FILE *out);
void pf_print_full_help(FILE *out, int commands);

#endif
