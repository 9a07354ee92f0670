/* Reads several files in turn as one source. */
#include "io/input/parts/parts_source.h"

#include <assert.h>

#include "io/file.h"
#include "io/input/images/tiff_file.h"
#include "io/input/images/tiff_source.h"
#include "io/input/parts/part_order.h"
#include "io/input/video/media_source.h"
#include "io/log.h"

/* Microseconds by which a clip's stated date may miss the end of the last, and still continue it.
 */
enum { DATE_SLACK = 3 * AV_TIME_BASE };

typedef struct parts {
    int count;
    int placed;        /* the parts whose `start` is known */
    int exact;         /* those of them that were not placed by skimming, which can err */
    pf_source *reader; /* of the source's `part`, or NULL */
    int64_t end;       /* of the frame read last */
    bool at_join;
} parts;

static pf_source *open_file(const pf_source *source, const char *path, pf_packet_tee *tee,
                            pf_skim skim)
{
    const pf_source_settings *own = &source->settings;
    pf_source *file = pf_source_create(&(pf_source_settings){
        .name = pf_is_stdio(path) ? "./-" : path,
        .track = own->track,
        .rate = own->rate,
        .timeout = own->timeout,
        .threads = own->threads,
        .skim = skim,
        .tee = tee,
        .stop = own->stop,
    });
    if (file && !pf_source_start(file, pf_is_tiff_stack(path) ? &pf_tiff_source : &pf_media_source))
        return file;
    pf_source_close(file);
    return NULL;
}

static void close_part(pf_source *source)
{
    parts *p = source->state;
    source->damaged += p->reader ? p->reader->damaged : 0;
    pf_source_close(p->reader);
    p->reader = NULL;
}

/* The source's skim, on the clock of one of its parts. */
static pf_skim skim_within(const pf_source *source, int index)
{
    const parts *p = source->state;
    pf_skim skim = source->settings.skim;
    skim.from -= index < p->placed ? source->parts[index].origin : p->end;
    return skim;
}

static int open_part(pf_source *source, int index)
{
    parts *p = source->state;
    /* A part's start is known only from the end of the one before. */
    assert(index < p->count && index <= p->placed);
    close_part(source);
    source->part = index;
    pf_part *part = &source->parts[index];
    const pf_skim skim = skim_within(source, index);
    if (!(p->reader = open_file(source, part->path, source->settings.tee, skim)))
        return pf_source_stopped(source) ? 0 : -1;
    if (index == p->placed) {
        part->start = index ? p->end : p->reader->first->pts;
        part->origin = part->start - p->reader->first->pts;
        p->placed++;
        p->exact = skim.step ? p->exact : p->placed;
    }
    p->at_join = index > 0;
    return 0;
}

/* Every file is tried first, so that what will be missing is said before hours of work. */
static int open_parts(pf_source *source)
{
    parts *p = source->state = av_mallocz(sizeof *p);
    if (!p || !(source->parts = av_calloc((size_t)source->files->count, sizeof(pf_part))))
        return pf_out_of_memory();
    for (int i = 0; i < source->files->count; i++) {
        const char *path = source->files->file[i].path;
        pf_source *file = open_file(source, path, NULL, (pf_skim){0});
        if (!file && pf_source_stopped(source))
            return -1;
        if (!file) {
            pf_say("warning: %s is left out", path);
            continue;
        }
        if (!p->count)
            source->rate = file->rate;
        source->duration += file->duration;
        source->parts[p->count++] =
            (pf_part){.path = path, .filmed = file->filmed, .duration = file->duration};
        pf_source_close(file);
    }
    if (!source->files->is_ordered)
        pf_order_by_date(source->parts, p->count, source->label);
    pf_mention_cameras(source->parts, p->count, source->label);
    return p->count ? open_part(source, 0)
                    : pf_fail("%s: none of its files can be read", source->label);
}

/* Tools that split a recording give every piece the same date, which says nothing. */
static bool is_filmed_later(const pf_part *part)
{
    const int64_t later = part->filmed - part[-1].filmed;
    return part->filmed && part[-1].filmed && later &&
           llabs(later - (part->start - part[-1].start)) > DATE_SLACK;
}

/* Returns 0 at the end of the part. */
static int read_part(pf_source *source, AVFrame *frame)
{
    parts *p = source->state;
    const pf_part *part = &source->parts[source->part];
    const int got = p->reader ? pf_source_read_upright(p->reader, frame) : 0;
    if (got <= 0)
        return got;
    frame->pts += part->origin;
    p->end = frame->pts + pf_frame_time(p->reader, 1);
    if (p->at_join && is_filmed_later(part))
        pf_mark_gap(frame);
    else if (p->at_join)
        pf_mark_join(frame);
    p->at_join = false;
    return 1;
}

static int read_parts(pf_source *source, AVFrame *frame)
{
    const parts *p = source->state;
    int got;
    while (!(got = read_part(source, frame)) && !pf_source_stopped(source)) {
        if (source->part + 1 == p->count) {
            close_part(source);
            break;
        }
        if (open_part(source, source->part + 1) < 0)
            return -1;
    }
    return got;
}

/* A stated length includes the sound, so only a part's last frames tell where the next starts. */
static int find_end(pf_source *source)
{
    const parts *p = source->state;
    AVFrame *frame = av_frame_alloc();
    int got = !frame ? pf_out_of_memory()
                     : pf_source_seek(p->reader, p->reader->duration - pf_frame_time(p->reader, 1));
    while (got >= 0 && (got = read_part(source, frame)) > 0 && !pf_source_stopped(source))
        continue;
    av_frame_free(&frame);
    return FFMIN(got, 0);
}

/* A reader that stays open keeps what it has learned of the joins within its file. */
static void reuse_reader(pf_source *source)
{
    const parts *p = source->state;
    source->damaged += atomic_exchange(&p->reader->damaged, 0);
    p->reader->settings.threads = source->settings.threads;
    p->reader->settings.skim = skim_within(source, source->part);
}

static int seek_parts(pf_source *source, int64_t time)
{
    parts *p = source->state;
    int index = 0;
    p->placed = p->exact;
    for (; index + 1 < p->count && !pf_source_stopped(source); index++) {
        if (index + 1 == p->placed) {
            if (time < source->parts[index].origin + source->parts[index].duration)
                break;
            if (open_part(source, index) < 0)
                return -1;
            if (!p->reader)
                break;
            if (find_end(source) < 0 || open_part(source, index + 1) < 0)
                return -1;
        }
        if (source->parts[index + 1].start > time)
            break;
    }
    pf_packet_tee_clear(source->settings.tee);
    const pf_part *part = &source->parts[index];
    if (p->reader && index == source->part && time > part->start)
        reuse_reader(source);
    else if (open_part(source, index) < 0)
        return -1;
    p->at_join = false;
    return p->reader && time > part->start ? pf_source_seek(p->reader, time - part->origin) : 0;
}

static void close_parts(pf_source *source)
{
    close_part(source);
    av_free(source->parts);
    av_free(source->state);
}

const pf_source_kind pf_parts_source = {open_parts, read_parts, seek_parts, close_parts, false};
