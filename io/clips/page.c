#include "io/clips/page.h"

#include <libavutil/base64.h>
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

enum { CHART_HEIGHT = 100, TICKS = 5 };

void pf_page_init(pf_page *page, int64_t start, int64_t duration)
{
    *page = (pf_page){.end = start};
    pf_activity_init(&page->activity, start, duration);
    av_bprint_init(&page->cards, 0, AV_BPRINT_SIZE_UNLIMITED);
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
    av_bprint_strftime(out, format, localtime_r(&(time_t){date / AV_TIME_BASE}, &local));
}

void pf_page_add(pf_page *page, const pf_card *card)
{
    AVBPrint *out = &page->cards;
    const pf_event *e = &card->event;
    av_bprintf(out, "<li id=\"event-%d\" data-start=\"%.2f\" data-end=\"%.2f\"><a class=\"play\"",
               card->number, pf_seconds(e->start), pf_seconds(e->end));
    if (card->playable)
        av_bprintf(out, " href=\"%s\"", card->playable);
    av_bprintf(out,
               "><img src=\"%s\" width=\"%d\" height=\"%d\" loading=\"lazy\" alt=\"Play event "
               "%d\"></a><p><b>",
               card->thumbnail, page->thumbnail.width, page->thumbnail.height, card->number);
    add_time(out, e->start);
    av_bprintf(out, " to ");
    add_time(out, e->end);
    av_bprintf(out, "</b> <span>%.1f s</span>", pf_seconds(e->end - e->start));
    for (int i = 0; i < card->clip_count; i++)
        av_bprintf(out, " <a href=\"%s\">%s</a>", av_basename(card->clips[i]),
                   av_basename(card->clips[i]));
    if (card->date)
        add_date(out, "<p>%F %T", card->date);
    if (card->file) {
        av_bprintf(out, "<p>");
        add_text(out, card->file);
        av_bprintf(out, " at ");
        add_time(out, card->file_time);
    }
    av_bprintf(out, "</li>\n");
    page->count++;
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

int pf_page_write(const pf_page *page, const pf_target *target, bool finished)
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
    av_bprintf(&out, "</h1><p>%d event%s in ", page->count, pf_plural(page->count));
    add_time(&out, page->end - page->activity.start);
    av_bprintf(&out, "%s</header>\n<section>", finished ? "" : " so far");
    add_chart(&out, page);
    int result = page->heat_map.count ? add_heat_map(&out, &page->heat_map) : 0;
    av_bprintf(&out,
               "</section>\n<ol>\n%s</ol>\n<dialog><video controls></video><p></p></dialog>\n"
               "<script>\n%s</script>\n</html>\n",
               page->cards.str, SCRIPT);
    if (!result)
        result = av_bprint_is_complete(&out) && av_bprint_is_complete(&page->cards)
                     ? pf_replace_file(target, out.str, out.len)
                     : pf_out_of_memory();
    av_bprint_finalize(&out, NULL);
    return result;
}

void pf_page_free(pf_page *page)
{
    pf_heat_map_free(&page->heat_map);
    av_bprint_finalize(&page->cards, NULL);
}
