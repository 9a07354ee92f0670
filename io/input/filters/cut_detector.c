/* Detects a cut by comparing the step across a join with the steps before it. */
#include "io/input/filters/cut_detector.h"

#include "io/log.h"
#include "io/scaler.h"

/* Frames are compared small and grey, where a codec's noise is below a few levels. */
enum { WIDTH = 96, HEIGHT = 72, NOISE = 6 };
/* A cut changes more than this multiple of the largest recent step, plus these levels in all. */
enum { CUT_RATIO = 2, CUT_MARGIN = 150 };
/* The shares of the picture that a new scene changes, and that the same view keeps. */
static const double NEW_SCENE_SHARE = 0.1, SAME_VIEW_SHARE = 0.6;

static char join, gap;

void pf_mark_join(AVFrame *frame)
{
    frame->opaque = &join;
}

void pf_mark_gap(AVFrame *frame)
{
    frame->opaque = &gap;
}

bool pf_is_marked(const AVFrame *frame)
{
    return frame->opaque;
}

typedef struct change {
    int levels, pixels; /* above the noise */
} change;

static change compare(const AVFrame *a, const AVFrame *b)
{
    change c = {0};
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            const int excess = abs(pf_row(a, y)[x] - pf_row(b, y)[x]) - NOISE;
            c.levels += FFMAX(excess, 0);
            c.pixels += excess > 0;
        }
    }
    return c;
}

/* The most pixels that differ by one offset, to within the noise: exposure may have changed. */
static int count_alike(const AVFrame *a, const AVFrame *b)
{
    enum { SPAN = 2 * NOISE + 1, DIFFERENCES = 2 * UINT8_MAX + 1 };
    int histogram[DIFFERENCES] = {0}, within = 0, most = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            histogram[pf_row(a, y)[x] - pf_row(b, y)[x] + UINT8_MAX]++;
    for (int i = 0; i < DIFFERENCES; i++) {
        within += histogram[i] - (i >= SPAN ? histogram[i - SPAN] : 0);
        most = FFMAX(most, within);
    }
    return most;
}

static int judge(const pf_cut_detector *d, const AVFrame *frame, pf_discontinuity *discontinuity)
{
    AVFrame *small[] = {pf_frame_create((pf_size){WIDTH, HEIGHT}, AV_PIX_FMT_GRAY8),
                        pf_frame_create((pf_size){WIDTH, HEIGHT}, AV_PIX_FMT_GRAY8)};
    pf_scaler scaler = {0};
    change across = {0};
    int usual = 0, alike = 0,
        result = small[0] && small[1] ? pf_scale(&scaler, small[1], frame) : pf_out_of_memory();
    for (int i = 0; !result && i < PF_CUT_HISTORY && d->recent[i]; i++) {
        result = pf_scale(&scaler, small[i & 1], d->recent[i]);
        const change step = compare(small[0], small[1]);
        if (i == 0) {
            across = step;
            alike = count_alike(small[0], small[1]);
        } else {
            usual = FFMAX(usual, step.levels);
        }
    }
    discontinuity->cut = frame->opaque == &gap || across.levels > CUT_RATIO * usual + CUT_MARGIN;
    discontinuity->new_scene =
        discontinuity->resized ||
        (discontinuity->cut && across.pixels > NEW_SCENE_SHARE * WIDTH * HEIGHT);
    discontinuity->new_view = discontinuity->resized || alike < SAME_VIEW_SHARE * WIDTH * HEIGHT;
    pf_scaler_free(&scaler);
    av_frame_free(&small[0]);
    av_frame_free(&small[1]);
    return result;
}

int pf_detect_cut(pf_cut_detector *d, const AVFrame *frame, pf_discontinuity *discontinuity)
{
    const AVFrame *last = d->recent[0];
    *discontinuity = (pf_discontinuity){
        .resized = last && (last->width != frame->width || last->height != frame->height)};
    if (last && (pf_is_marked(frame) || discontinuity->resized) &&
        judge(d, frame, discontinuity) < 0)
        return -1;
    av_frame_free(&d->recent[PF_CUT_HISTORY - 1]);
    memmove(d->recent + 1, d->recent, (PF_CUT_HISTORY - 1) * sizeof(AVFrame *));
    d->recent[0] = av_frame_clone(frame);
    return d->recent[0] ? 0 : pf_out_of_memory();
}

void pf_cut_detector_reset(pf_cut_detector *d)
{
    for (int i = 0; i < PF_CUT_HISTORY; i++)
        av_frame_free(&d->recent[i]);
}
