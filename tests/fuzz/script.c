/* Fuzzes the parsers of labelled sequences' scripts. */
#include "io/eval/script.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pf_script script;
    if (!pf_parse_wallflower_script(&script, data, size) && script.scored[0].first < script.start)
        abort();
    if (!pf_parse_temporal_roi(&script, data, size) &&
        script.scored[0].last < script.scored[0].first)
        abort();
    return 0;
}
