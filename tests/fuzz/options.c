/* Fuzzes the command line, with one argument in each line of the input. */
#include "app/cli/options.h"
#include "app/region.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { MAX_ARGUMENTS = 16 };
    char *text = strndup((const char *)data, size), *rest = text,
         *argv[MAX_ARGUMENTS + 1] = {"proxflow"};
    int argc = 1;
    while (rest && argc < MAX_ARGUMENTS)
        argv[argc++] = strsep(&rest, "\n");
    pf_options options;
    if (!pf_parse_options(&options, argc, argv)) {
        if (options.start < 0 || options.duration < 0 || !(options.sensitivity > 0))
            abort();
        pf_check_region(&options.roi);
    }
    free(text);
    return 0;
}
