/* Gives the demo's frames as a source. */
#include "io/input/demo/demo_source.h"

#include "io/input/demo/demo_scene.h"
#include "io/log.h"
#include "io/scaler.h"

static int open_demo(pf_source *source)
{
    source->duration = pf_frame_time(source, PF_DEMO_FRAMES);
    source->state = av_mallocz(sizeof(int));
    return source->state ? 0 : pf_out_of_memory();
}

static int read_demo(pf_source *source, AVFrame *frame)
{
    int *next = source->state;
    if (*next == PF_DEMO_FRAMES)
        return 0;
    AVFrame *drawn = pf_frame_create((pf_size){PF_DEMO_WIDTH, PF_DEMO_HEIGHT}, AV_PIX_FMT_RGB24);
    if (!drawn)
        return pf_out_of_memory();
    pf_demo_draw(*next, drawn->data[0], drawn->linesize[0]);
    drawn->pts = pf_frame_time(source, (*next)++);
    av_frame_move_ref(frame, drawn);
    av_frame_free(&drawn);
    return 1;
}

static int seek_demo(pf_source *source, int64_t time)
{
    *(int *)source->state = (int)av_clip64(pf_frame_index(source, time), 0, PF_DEMO_FRAMES);
    return 0;
}

static void close_demo(pf_source *source)
{
    av_free(source->state);
}

const pf_source_kind pf_demo_source = {open_demo, read_demo, seek_demo, close_demo, true};
