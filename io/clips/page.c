/* Writes the HTML page of a folder of clips. */
#include "io/clips/page.h"

#include <libavutil/base64.h>
#include <libavutil/bprint.h>
#include <time.h>

#include "io/image.h"
#include "io/log.h"
#include "io/output/records.h"

static const char STYLE[] =
#include "page_style.h"
    ;
static const char SCRIPT[] =
#include "page_script.h"
    ;

enum { CHART_HEIGHT = 100, TICKS = 5, UNFOLDED = 200 };

void pf_page_init(pf_page *page, int64_t start, int64_t duration)
{
    *page = (pf_page){.end = start};
    pf_activity_init(&page->activity, start, duration);
}

static void add_text(AVBPrint *out, const char *text)
{
    json_t *valid = pf_json_text(text);
    for (text = valid ? json_string_value(valid) : ""; *text; text++)
        av_bprintf(out, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
    json_decref(valid);
}

static void add_time(AVBPrint *out, int64_t time)
{
    const int64_t seconds = time / AV_TIME_BASE;
    if (seconds >= 3600)
        av_bprintf(out, "%" PRId64 ":", seconds / 3600);
    av_bprintf(out, seconds >= 3600 ? "%02d:%02d" : "%d:%02d", (int)(seconds / 60 % 60),
               (int)(seconds % 60));
}

static void add_date(AVBPrint *out, const char *format, int64_t date)
{
    struct tm local;
    if (localtime_r(&(time_t){date / AV_TIME_BASE}, &local))
        av_bprint_strftime(out, format, &local);
}

static int64_t time_in(const json_t *entry, const char *key)
{
    return llrint(av_clipd(json_number_value(json_object_get(entry, key)), 0, 1e12) * AV_TIME_BASE);
}

static bool is_preview(const char *name)
{
    return av_strstart(name, PF_PREVIEW_FOLDER "/", NULL);
}

/* The catalogue lets through only names that need no escaping. */
static void add_thumbnail(AVBPrint *out, const pf_page *page, const json_t *entry)
{
    const json_t *files = json_object_get(entry, "files");
    const char *playable = NULL, *thumbnail = "";
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name = json_string_value(json_array_get(files, i));
        if (av_match_ext(name, "jpg"))
            thumbnail = name;
        else if (!playable || (is_preview(name) && !is_preview(playable)))
            playable = name;
    }
    const int64_t width = pf_entry_integer(entry, "width"),
                  height = pf_entry_integer(entry, "height");
    av_bprintf(out, "<a class=\"play\"");
    if (playable)
        av_bprintf(out, " href=\"%s\"", playable);
    av_bprintf(out,
               "><img src=\"%s\" width=\"%" PRId64 "\" height=\"%" PRId64
               "\" loading=\"lazy\" alt=\"Play event %" PRId64 "\"></a>",
               thumbnail, width ? width : page->thumbnail.width,
               height ? height : page->thumbnail.height, pf_entry_integer(entry, "number"));
}

static void add_card(AVBPrint *out, const pf_page *page, const json_t *entry)
{
    const int64_t start = time_in(entry, "start"), end = time_in(entry, "end");
    const int64_t number = pf_entry_integer(entry, "number"),
                  date = pf_entry_integer(entry, "date");
    const json_t *files = json_object_get(entry, "files");
    const char *input = json_string_value(json_object_get(entry, "input"));
    av_bprintf(out, "<li id=\"event-%" PRId64 "\"", number);
    /* The chart is of this run alone. */
    if (number >= page->first_number)
        av_bprintf(out, " data-start=\"%.2f\" data-end=\"%.2f\"", pf_seconds(start),
                   pf_seconds(end));
    av_bprintf(out, ">");
    add_thumbnail(out, page, entry);
    av_bprintf(out, "<p><b>");
    if (end) {
        add_time(out, start);
        av_bprintf(out, " to ");
        add_time(out, end);
        av_bprintf(out, "</b> <span>%.1f s</span>", pf_seconds(end - start));
    } else {
        av_bprintf(out, "Event %" PRId64 "</b>", number);
    }
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name = json_string_value(json_array_get(files, i));
        if (!is_preview(name) && !av_match_ext(name, "jpg"))
            av_bprintf(out, " <a href=\"%s\">%s</a>", name, name);
    }
    if (date)
        add_date(out, "<p>%F %T", date);
    if (input) {
        av_bprintf(out, "<p>");
        add_text(out, input);
        av_bprintf(out, " at ");
        add_time(out, time_in(entry, "input_time"));
    }
    av_bprintf(out, "</li>\n");
}

/* A number that is the same throughout a local day, or 0 if there is no date. */
static int64_t day_of(const json_t *entries, size_t index)
{
    const int64_t date = pf_entry_integer(json_array_get(entries, index), "date");
    struct tm local;
    return date && localtime_r(&(time_t){date / AV_TIME_BASE}, &local)
               ? (int64_t)local.tm_year * 366 + local.tm_yday + 1
               : 0;
}

static size_t count_finished(const pf_page *page, const json_t *entries)
{
    size_t count = json_array_size(entries);
    while (count && page->open_number &&
           pf_entry_integer(json_array_get(entries, count - 1), "number") >= page->open_number)
        count--;
    return count;
}

/* On a long page only the last day is unfolded, since a browser does not lay out the others. */
static void add_days(AVBPrint *out, const pf_page *page, const json_t *entries)
{
    const size_t count = count_finished(page, entries);
    for (size_t first = 0, end = 0; first < count; first = end) {
        const int64_t day = day_of(entries, first);
        while (end < count && day_of(entries, end) == day)
            end++;
        if (day) {
            av_bprintf(out, "<details%s><summary>",
                       end == count || count <= UNFOLDED ? " open" : "");
            add_date(out, "%A %F", pf_entry_integer(json_array_get(entries, first), "date"));
            av_bprintf(out, ": %zu event%s</summary>", end - first,
                       pf_plural((int64_t)(end - first)));
        }
        av_bprintf(out, "<ol>\n");
        for (size_t i = first; i < end; i++)
            add_card(out, page, json_array_get(entries, i));
        av_bprintf(out, "</ol>%s\n", day ? "</details>" : "");
    }
}

static void add_chart(AVBPrint *out, const pf_page *page)
{
    const pf_activity *a = &page->activity;
    const int bins = pf_activity_bin(a, page->end - 1) + 1;
    const int64_t span = av_rescale(a->span, bins, PF_ACTIVITY_BINS);
    float height[PF_ACTIVITY_BINS];
    pf_activity_heights(a, height);
    av_bprintf(out,
               "<figure><figcaption>Activity over time</figcaption><svg id=\"chart\" role=\"img\" "
               "viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\" data-start=\"%.2f\" "
               "data-span=\"%.2f\">",
               bins, CHART_HEIGHT, pf_seconds(a->start), pf_seconds(span));
    for (int unseen = 0; unseen < 2; unseen++) {
        av_bprintf(out, "<path class=\"%s\" d=\"M0 0", unseen ? "unseen" : "moving");
        for (int i = 0; i < bins; i++)
            if (unseen ? height[i] < 0 : height[i] > 0)
                av_bprintf(out, "M%d %dh1v-%.0fh-1z", i, CHART_HEIGHT,
                           fabsf(height[i]) * CHART_HEIGHT);
        av_bprintf(out, "\"/>");
    }
    av_bprintf(out, "</svg><div class=\"axis\">");
    for (int i = 0; i < TICKS; i++) {
        const int64_t time = a->start + span * i / (TICKS - 1);
        av_bprintf(out, "<span>");
        if (page->date)
            add_date(out, "%T", page->date + time);
        else
            add_time(out, time);
        av_bprintf(out, "</span>");
    }
    av_bprintf(out, "</div></figure>\n");
}

static int add_heat_map(AVBPrint *out, const pf_heat_map *map)
{
    AVFrame *picture = pf_heat_map_draw(map);
    AVPacket *jpeg = picture ? pf_image_encode_jpeg(picture) : NULL;
    const int size = jpeg ? AV_BASE64_SIZE(jpeg->size) : 0;
    char *text = jpeg ? av_malloc((size_t)size) : NULL;
    if (text)
        av_bprintf(
            out,
            "<figure><figcaption>Where things moved</figcaption><img id=\"heat\" alt=\"Heat map\" "
            "src=\"data:image/jpeg;base64,%s\"></figure>\n",
            av_base64_encode(text, size, jpeg->data, jpeg->size));
    const int result = text ? 0 : jpeg ? pf_out_of_memory() : -1;
    av_free(text);
    av_packet_free(&jpeg);
    av_frame_free(&picture);
    return result;
}

/* The rest of the header, the chart and the heat map. */
static int add_overview(AVBPrint *out, const pf_page *page, bool finished)
{
    av_bprintf(out, "%s ", page->first_number > 1 ? "; this run has watched" : " in");
    add_time(out, page->end - page->activity.start);
    av_bprintf(out, "%s</header>\n<section>", finished ? "" : " so far");
    add_chart(out, page);
    const int result = page->heat_map.count ? add_heat_map(out, &page->heat_map) : 0;
    av_bprintf(out, "</section>\n");
    return result;
}

int pf_page_write(pf_page *page, const pf_catalogue *events, const pf_target *target, bool finished)
{
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    av_bprintf(&out,
               "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\">\n"
               "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>");
    add_text(&out, page->title);
    av_bprintf(&out, "</title>\n<style>\n%s</style>\n<body%s><header><h1>", STYLE,
               finished ? "" : " data-running");
    add_text(&out, page->title);
    const int count = (int)count_finished(page, events->entries);
    av_bprintf(&out, "</h1><p>%d event%s", count, pf_plural(count));
    int result = 0;
    if (page->merged_parts)
        av_bprintf(&out, " from %d part%s</header>\n", page->merged_parts,
                   pf_plural(page->merged_parts));
    else
        result = add_overview(&out, page, finished);
    av_bprintf(&out, "<main>\n");
    add_days(&out, page, events->entries);
    av_bprintf(&out,
               "</main>\n<dialog><video controls></video><p></p></dialog>\n"
               "<script>\n%s</script>\n</html>\n",
               SCRIPT);
    page->bytes = out.len;
    if (!result)
        result = av_bprint_is_complete(&out) ? pf_replace_file(target, out.str, out.len)
                                             : pf_out_of_memory();
    av_bprint_finalize(&out, NULL);
    return result;
}

bool pf_page_is_finished(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" PF_PAGE_NAME, folder);
    uint8_t *text = NULL;
    size_t size;
    const bool is_finished =
        !pf_read_file(path, INT_MAX / 2, &text, &size) && strstr((char *)text, "<body>");
    av_free(text);
    return is_finished;
}

void pf_page_free(pf_page *page)
{
    pf_heat_map_free(&page->heat_map);
}
