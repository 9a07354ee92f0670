/* Draws each scored frame beside its truth, and lists the worst. */
#include "io/eval/report.h"

#include "io/eval/dataset.h"
#include "io/log.h"
#include "io/output/records.h"

enum { INPUT, BACKGROUND, MASK, TRUTH, ERRORS, PANELS };
static const char LIST_HEADER[] = "sequence,frame,fp,fn,picture\n";
#define PICTURE_NAME "%s-%06" PRId64 ".png"

int pf_report_open(pf_report *report, const char *folder, bool overwrite)
{
    *report = (pf_report){.folder = folder, .overwrite = overwrite};
    if (pf_make_folder(folder) < 0)
        return -1;
    if (!(report->list_path = av_append_path_component(folder, "worst.csv")))
        return pf_out_of_memory();
    if (pf_file_create(&report->list, &(pf_target){report->list_path, overwrite, .stop = NULL}) < 0)
        return -1;
    return pf_file_write(&report->list, LIST_HEADER, strlen(LIST_HEADER));
}

static const uint8_t *verdict_colour(uint8_t mask, uint8_t truth)
{
    static const uint8_t unscored[3] = {64, 64, 64}, right[2][3] = {{0, 0, 0}, {255, 255, 255}};
    static const uint8_t missed[3] = {0, 130, 255}, false_alarm[3] = {255, 40, 0};
    if (truth == PF_UNSCORED)
        return unscored;
    if (mask == truth)
        return right[mask != 0];
    return mask ? false_alarm : missed;
}

static void draw(const AVFrame *picture, const pf_report_panels *panels)
{
    const size_t panel = 3 * (size_t)panels->input->width;
    for (int y = 0; y < picture->height; y++) {
        uint8_t *row = pf_row(picture, y);
        const uint8_t *mask = pf_row(panels->mask, y), *truth = pf_row(panels->truth, y);
        memcpy(row + INPUT * panel, pf_row(panels->input, y), panel);
        memcpy(row + BACKGROUND * panel, pf_row(panels->background, y), panel);
        for (size_t x = 0; 3 * x < panel; x++) {
            memset(row + MASK * panel + 3 * x, mask[x], 3);
            memset(row + TRUTH * panel + 3 * x, truth[x], 3);
            memcpy(row + ERRORS * panel + 3 * x, verdict_colour(mask[x], truth[x]), 3);
        }
    }
}

static void rank(pf_report *report, struct pf_bad_frame frame)
{
    for (int i = 0; i < report->worst_count; i++)
        if (frame.fp + frame.fn > report->worst[i].fp + report->worst[i].fn)
            FFSWAP(struct pf_bad_frame, frame, report->worst[i]);
    if (report->worst_count < PF_WORST_FRAMES)
        report->worst[report->worst_count++] = frame;
}

int pf_report_add(pf_report *report, const char *sequence, int64_t number,
                  const pf_report_panels *panels, const pf_score *score)
{
    rank(report, (struct pf_bad_frame){number, score->fp, score->fn});
    const pf_size size = {PANELS * panels->input->width, panels->input->height};
    AVFrame *picture = pf_frame_create(size, AV_PIX_FMT_RGB24);
    char *path = av_asprintf("%s/" PICTURE_NAME, report->folder, sequence, number);
    if (picture)
        draw(picture, panels);
    const int result =
        picture && path ? pf_image_write(path, picture, report->overwrite) : pf_out_of_memory();
    av_frame_free(&picture);
    av_free(path);
    return result;
}

int pf_report_end_sequence(pf_report *report, const char *sequence)
{
    int result = 0;
    for (int i = 0; i < report->worst_count && !result; i++) {
        const struct pf_bad_frame *frame = &report->worst[i];
        char picture[512];
        snprintf(picture, sizeof picture, PICTURE_NAME, sequence, frame->number);
        result = pf_write_csv_line(&report->list,
                                   json_pack("{so sI sI sI so}", "sequence", pf_json_text(sequence),
                                             "frame", (json_int_t)frame->number, "fp",
                                             (json_int_t)frame->fp, "fn", (json_int_t)frame->fn,
                                             "picture", pf_json_text(picture)));
    }
    report->worst_count = 0;
    return result;
}

int pf_report_close(pf_report *report)
{
    const int result = pf_file_close(&report->list);
    av_freep(&report->list_path);
    return result;
}
