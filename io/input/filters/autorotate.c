/* Deinterlaces and rotates frames through a filter graph. */
#include "io/input/filters/autorotate.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/display.h>

#include "io/log.h"

enum { CHAIN_SIZE = 256 };

struct pf_autorotate {
    pf_frame_reader *read;
    void *input;
    const char *label;
    AVFilterGraph *graph;
    AVFilterContext *in, *out;
    char chain[CHAIN_SIZE]; /* what the graph was built from */
    AVFrame *next;          /* waits while the graph for earlier frames drains */
    bool interlaced, ended;
};

pf_autorotate *pf_autorotate_create(pf_frame_reader *read, void *input, const char *label)
{
    pf_autorotate *u = av_malloc(sizeof *u);
    if (!u)
        return NULL;
    *u = (pf_autorotate){.read = read, .input = input, .label = label, .next = av_frame_alloc()};
    if (!u->next)
        av_freep(&u);
    return u;
}

void pf_autorotate_reset(pf_autorotate *u)
{
    avfilter_graph_free(&u->graph);
    av_frame_unref(u->next);
    u->interlaced = u->ended = false;
}

void pf_autorotate_destroy(pf_autorotate *u)
{
    if (!u)
        return;
    pf_autorotate_reset(u);
    av_frame_free(&u->next);
    av_free(u);
}

/* The matrix takes a stored (x, y) to the displayed (ax + cy, bx + dy). */
static void describe_turn(char *chain, const int32_t *matrix)
{
    const int32_t a = matrix[0], b = matrix[1], c = matrix[3], d = matrix[4];
    const double degrees = -av_display_rotation_get(matrix);
    if (isnan(degrees))
        return;
    if (fabs(remainder(degrees, 90)) > 1) {
        const bool mirrored = (int64_t)a * d < (int64_t)b * c;
        av_strlcatf(chain, CHAIN_SIZE, "%s,rotate=%f", mirrored ? ",vflip" : "", atan2(b, a));
        return;
    }
    const bool sideways = llabs(b) > llabs(a);
    const int32_t x_direction = sideways ? c : a, y_direction = sideways ? b : d;
    if (sideways)
        av_strlcat(chain, ",transpose=cclock_flip", CHAIN_SIZE);
    if (x_direction < 0)
        av_strlcat(chain, ",hflip", CHAIN_SIZE);
    if (y_direction < 0)
        av_strlcat(chain, ",vflip", CHAIN_SIZE);
}

/* Writes the filters that the frame needs, from numbers alone. Returns whether there are any. */
static bool describe(pf_autorotate *u, const AVFrame *frame, char *chain)
{
    const AVFrameSideData *matrix = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    snprintf(chain, CHAIN_SIZE, "buffer@in=video_size=%dx%d:pix_fmt=%d:time_base=1/%d:sar=%d/%d",
             frame->width, frame->height, frame->format, AV_TIME_BASE,
             frame->sample_aspect_ratio.num, FFMAX(frame->sample_aspect_ratio.den, 1));
    if (PF_GRAPHS_KNOW_COLOUR)
        av_strlcatf(chain, CHAIN_SIZE, ":colorspace=%d:range=%d", frame->colorspace,
                    frame->color_range);
    const size_t unfiltered = strlen(chain);
    u->interlaced |= pf_is_interlaced(frame);
    if (u->interlaced)
        av_strlcat(chain, ",yadif=deint=interlaced", CHAIN_SIZE);
    if (matrix && matrix->size >= 9 * sizeof(int32_t))
        describe_turn(chain, (const int32_t *)matrix->data);
    const bool any = chain[unfiltered];
    av_strlcat(chain, ",buffersink@out", CHAIN_SIZE);
    return any;
}

static int build(pf_autorotate *u, const char *chain)
{
    AVFilterInOut *inputs = NULL, *outputs = NULL;
    av_strlcpy(u->chain, chain, CHAIN_SIZE);
    u->graph = avfilter_graph_alloc();
    if (!u->graph)
        return AVERROR(ENOMEM);
    u->graph->nb_threads = 1;
    const int error = avfilter_graph_parse2(u->graph, chain, &inputs, &outputs);
    avfilter_inout_free(&inputs);
    avfilter_inout_free(&outputs);
    if (error < 0)
        return error;
    u->in = avfilter_graph_get_filter(u->graph, "buffer@in");
    u->out = avfilter_graph_get_filter(u->graph, "buffersink@out");
    return u->in && u->out ? avfilter_graph_config(u->graph, NULL) : AVERROR_FILTER_NOT_FOUND;
}

/* Returns 1 with a frame, 0 if the graph wants one or is gone, or an FFmpeg error. */
static int pull(pf_autorotate *u, AVFrame *frame)
{
    const int error = u->graph ? av_buffersink_get_frame(u->out, frame) : AVERROR(EAGAIN);
    if (error >= 0) {
        frame->pts = av_rescale_q(frame->pts, av_buffersink_get_time_base(u->out), AV_TIME_BASE_Q);
        return 1;
    }
    if (error == AVERROR_EOF)
        avfilter_graph_free(&u->graph);
    return error == AVERROR_EOF || error == AVERROR(EAGAIN) ? 0 : error;
}

/* Moves `next` on, or ends the graph if it no longer suits. Returns as pull() does. */
static int push(pf_autorotate *u, AVFrame *frame)
{
    char chain[CHAIN_SIZE];
    const bool filtered = !u->ended && describe(u, u->next, chain);
    if (u->graph && (!filtered || strcmp(chain, u->chain) != 0))
        return av_buffersrc_add_frame(u->in, NULL);
    if (!filtered) {
        av_frame_move_ref(frame, u->next);
        return 1;
    }
    const int error = u->graph ? 0 : build(u, chain);
    return error < 0 ? error : av_buffersrc_add_frame(u->in, u->next);
}

int pf_autorotate_read(pf_autorotate *u, AVFrame *frame)
{
    int result;
    while (!(result = pull(u, frame))) {
        if (!u->ended && !u->next->buf[0]) {
            const int got = u->read(u->input, u->next);
            if (got < 0)
                return -1;
            u->ended = !got;
        }
        if (u->ended && !u->graph)
            return 0;
        if ((result = push(u, frame)))
            break;
    }
    return result > 0 ? 1 : pf_fail("%s: cannot filter: %s", u->label, av_err2str(result));
}
