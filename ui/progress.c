/* Formats the progress line. */
#include "ui/progress.h"

#include <math.h>
#include <stdio.h>

int pf_percent_decimals(double share)
{
    return share > 0 && share < 1e-3 ? (int)ceil(-log10(100 * share)) : 1;
}

void pf_format_progress(char *line, size_t size, const pf_progress *p)
{
    char left[48] = "", dropped[32] = "";
    if (p->done > 0) {
        const double done = fmin(p->done, 1);
        const int seconds = (int)fmin(ceil(p->elapsed * (1 - done) / done), 1e8);
        snprintf(left, sizeof left, ", %.0f%%, %d:%02d left", 100 * done, seconds / 60,
                 seconds % 60);
    }
    if (p->dropped)
        snprintf(dropped, sizeof dropped, ", %ld dropped", p->dropped);
    snprintf(line, size, "%ld frames, %.0f fps%s%s%s", p->frames,
             (double)p->frames / fmax(p->elapsed, 1e-3), left, dropped,
             p->learning ? ", learning the background" : "");
}
