/* Stretches the range that deep frames use to 8 bits. */
#include "io/input/filters/range_map.h"

#include <libavutil/intfloat.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/pixdesc.h>

#include "io/log.h"
#include "io/scaler.h"

enum { GRID = 32, SAMPLES = GRID * GRID };
/* Seconds in which the window moves by its own width, at most. */
static const double DRIFT_TIME = 20;

typedef struct spread {
    double low, middle, high;
} spread;

static bool is_float(const AVPixFmtDescriptor *format)
{
    return format->flags & AV_PIX_FMT_FLAG_FLOAT;
}

static int channels_of(const AVPixFmtDescriptor *format)
{
    return format->nb_components < 3 ? 1 : 3;
}

static bool is_deep(const AVPixFmtDescriptor *format)
{
    const int depth = format->comp[0].depth;
    return (is_float(format) ? depth == 32 : depth > 10 && depth <= 16) &&
           !(format->flags & AV_PIX_FMT_FLAG_BAYER) &&
           (format->nb_components < 3 || (format->flags & AV_PIX_FMT_FLAG_RGB));
}

static void read_row(float *values, const AVFrame *frame, const AVPixFmtDescriptor *format,
                     int channel, int y)
{
    const AVComponentDescriptor *c = &format->comp[channel];
    const uint8_t *at =
        frame->data[c->plane] + (ptrdiff_t)y * frame->linesize[c->plane] + c->offset;
    const bool big = format->flags & AV_PIX_FMT_FLAG_BE, real = is_float(format);
    for (int x = 0; x < frame->width; x++, at += c->step) {
        const float value = real ? av_int2float(big ? AV_RB32(at) : AV_RL32(at))
                                 : (float)((big ? AV_RB16(at) : AV_RL16(at)) >> c->shift);
        values[x] = isfinite(value) ? value : NAN;
    }
}

static int compare_values(const void *a, const void *b)
{
    return FFDIFFSIGN(*(const float *)a, *(const float *)b);
}

/* Of the finite values. If there are none, leaves `s` as it is. */
static void measure(spread *s, float *row, const AVFrame *frame, const AVPixFmtDescriptor *format)
{
    float samples[SAMPLES];
    int count = 0;
    for (int i = 0; i < GRID; i++) {
        read_row(row, frame, format, i % channels_of(format),
                 (2 * i + 1) * frame->height / (2 * GRID));
        for (int k = 0; k < GRID; k++) {
            samples[count] = row[(2 * k + 1) * frame->width / (2 * GRID)];
            count += !isnan(samples[count]);
        }
    }
    if (!count)
        return;
    const int outliers = count / 100;
    qsort(samples, (size_t)count, sizeof *samples, compare_values);
    *s = (spread){samples[outliers], samples[count / 2], samples[count - 1 - outliers]};
}

/* Chooses the range with a margin at each end, for later frames, and at least 256 integer steps
 * wide. Its ends are round numbers, so that runs on like frames get the same range. */
static void fit_window(pf_range_map *map, spread s, const AVPixFmtDescriptor *format)
{
    const double least = is_float(format) ? fmax(1e-4 * fabs(s.middle), 1e-30) : 256;
    const double width = exp2(ceil(log2(fmax(1.5 * (s.high - s.low), least))));
    const double full = is_float(format) ? INFINITY : exp2(format->comp[0].depth);
    const double low = round((s.low + s.high - width) / 2 / (width / 16)) * (width / 16);
    map->low = width >= full / 2 ? 0 : is_float(format) ? low : fmin(fmax(low, 0), full - width);
    map->high = width >= full / 2 ? full : map->low + width;
}

static void follow(pf_range_map *map, spread s, double seconds)
{
    const double width = map->high - map->low, step = width * fmin(seconds / DRIFT_TIME, 0.02);
    const double below = s.low - map->low, above = map->high - s.high;
    const double down = below < 0 ? step : 0, up = above < 0 ? step : 0;
    map->low += (below > width / 4 ? up : 0) - down;
    map->high += up - (above > width / 4 ? down : 0);
}

static void map_rows(const pf_range_map *map, const AVFrame *out, const AVFrame *frame,
                     const AVPixFmtDescriptor *format)
{
    const float low = (float)map->low, gain = (float)(256 / (map->high - map->low));
    const int channels = channels_of(format);
    for (int y = 0; y < frame->height; y++) {
        for (int c = 0; c < channels; c++) {
            read_row(map->row, frame, format, c, y);
            uint8_t *to = pf_row(out, y) + c;
            for (int x = 0; x < frame->width; x++, to += channels)
                *to =
                    isnan(map->row[x]) ? 0 : (uint8_t)av_clipf((map->row[x] - low) * gain, 0, 255);
        }
    }
}

int pf_range_map_apply(pf_range_map *map, AVFrame *frame, const char *label)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    if (!is_deep(format))
        return 0;
    if (av_reallocp_array(&map->row, (size_t)frame->width, sizeof *map->row) < 0)
        return pf_out_of_memory();
    /* A frame with no finite value leaves the window where it is. */
    spread s = {map->low, (map->low + map->high) / 2, map->high};
    measure(&s, map->row, frame, format);
    const bool first = map->high <= map->low;
    if (first || s.middle < map->low || s.middle > map->high)
        fit_window(map, s, format);
    else
        follow(map, s, pf_seconds(FFMAX(frame->pts - map->time, 0)));
    map->time = frame->pts;
    if (!is_float(format) && map->high - map->low >= exp2(format->comp[0].depth))
        return 0;
    if (first)
        pf_say("%s: its values fill a narrow range, so %.6g to %.6g is taken as black to white",
               label, map->low, map->high);
    AVFrame *out = pf_frame_create((pf_size){frame->width, frame->height},
                                   channels_of(format) == 1 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_RGB24);
    if (!out || av_frame_copy_props(out, frame) < 0) {
        av_frame_free(&out);
        return pf_out_of_memory();
    }
    map_rows(map, out, frame, format);
    out->color_range = AVCOL_RANGE_JPEG;
    av_frame_unref(frame);
    av_frame_move_ref(frame, out);
    av_frame_free(&out);
    return 0;
}

void pf_range_map_free(pf_range_map *map)
{
    av_freep(&map->row);
}
