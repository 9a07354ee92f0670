/* Sorts a recording's files by date, and notices a second camera among them. */
#include "io/input/parts/part_order.h"

#include "io/log.h"

static int compare_dates(const void *first, const void *second)
{
    const pf_part *a = first, *b = second;
    return a->filmed != b->filmed ? FFDIFFSIGN(a->filmed, b->filmed)
                                  : pf_compare_names(a->path, b->path);
}

/* An action camera's names put the second chapter of one recording after the first of the next. */
void pf_order_by_date(pf_part *parts, int count, const char *label)
{
    bool is_sorted = true;
    for (int i = 0; i < count; i++) {
        if (!parts[i].filmed)
            return;
        is_sorted &= !i || parts[i - 1].filmed <= parts[i].filmed;
    }
    if (is_sorted)
        return;
    qsort(parts, (size_t)count, sizeof *parts, compare_dates);
    pf_say("%s: reading its files in the order of their dates", label);
}

/* Such as 0930_F.mp4 and 0930_R.mp4: the same but for letters after the last of many digits. */
static bool are_named_as_twins(const char *a, const char *b)
{
    enum { TIME_DIGITS = 6 };
    int digits = 0;
    for (a = av_basename(a), b = av_basename(b); *a && *a == *b; a++, b++)
        digits += av_isdigit(*a);
    return digits >= TIME_DIGITS && *a && *b && strcspn(a, "0123456789") >= strcspn(a, ".") &&
           strcspn(b, "0123456789") >= strcspn(b, ".");
}

/* Tools that split a recording give every piece one date, as do cameras to chapters. So two files
 * with the same date are held against each other by name alone. */
static bool overlap(const pf_part *a, const pf_part *b)
{
    const int64_t later = b->filmed - a->filmed;
    if (a->filmed && b->filmed && later)
        return later > 0 && later < a->duration / 2;
    return are_named_as_twins(a->path, b->path);
}

void pf_mention_cameras(const pf_part *parts, int count, const char *label)
{
    for (int i = 1; i < count; i++) {
        if (!overlap(&parts[i - 1], &parts[i]))
            continue;
        pf_say(
            "warning: %s: %s and %s seem to come from two cameras at the same time, but are read "
            "one after the other; run proxflow on each camera's files apart",
            label, parts[i - 1].path, parts[i].path);
        return;
    }
}
