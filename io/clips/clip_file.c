/* Muxes one clip from the packet ring. */
#include "io/clips/clip_file.h"

#include <assert.h>
#include <time.h>

#include "io/log.h"
#include "io/output/muxer.h"

enum { VIDEO, SOUND };
enum { LONGEST_PIECE = 600 * AV_TIME_BASE };

static const pf_track_info *info_at(const pf_clip_file *c, int stream)
{
    return c->info[stream] ? (const pf_track_info *)c->info[stream]->data : NULL;
}

static int check(pf_clip_file *c, int error)
{
    if (error < 0 && !c->file.failed)
        pf_say("%s: cannot write the clip: %s", c->stem.path, av_err2str(error));
    c->file.failed |= error < 0;
    return error < 0 ? -1 : 0;
}

static int set_date(AVFormatContext *muxer, int64_t date)
{
    struct tm utc;
    char text[64];
    return gmtime_r(&(time_t){date / AV_TIME_BASE}, &utc) &&
                   strftime(text, sizeof text, "%FT%TZ", &utc)
               ? av_dict_set(&muxer->metadata, "creation_time", text, 0)
               : 0;
}

/* Sound is encoded where the video is, and where no container holds it beside this video. */
static int choose_sound_track(const pf_clip_file *c, const pf_packet_ring *ring,
                              const AVPacket *key)
{
    const AVBufferRef *sound = ring->info[PF_TRACK_SOUND];
    if (!ring->info[PF_TRACK_ENCODED_SOUND])
        return PF_TRACK_SOUND;
    if (c->track == PF_TRACK_ENCODED)
        return PF_TRACK_ENCODED_SOUND;
    const bool can_copy =
        !sound || pf_container_for(pf_info_of(key), (pf_track_info *)sound->data).holds_sound;
    return can_copy ? PF_TRACK_SOUND : PF_TRACK_ENCODED_SOUND;
}

static int open_piece(pf_clip_file *c, const pf_packet_ring *ring, const AVPacket *key)
{
    assert(!c->muxer && (key->flags & AV_PKT_FLAG_KEY));
    c->sound_track = choose_sound_track(c, ring, key);
    if (av_buffer_replace(&c->info[VIDEO], key->opaque_ref) ||
        av_buffer_replace(&c->info[SOUND], ring->info[c->sound_track]))
        return AVERROR(ENOMEM);
    const pf_container container = pf_container_for(info_at(c, VIDEO), info_at(c, SOUND));
    const bool is_preview = c->track == PF_TRACK_ENCODED && ring->info[PF_TRACK_VIDEO];
    /* A preview is of use only as an MP4. */
    const bool silent = !container.holds_sound || (is_preview && !container.plays_in_browsers);
    if (silent && c->info[SOUND] && !is_preview)
        pf_say_once("warning: the clips have no sound, as %s cannot be copied into them",
                    avcodec_get_name(info_at(c, SOUND)->codec->codec_id));
    if (silent)
        av_buffer_unref(&c->info[SOUND]);
    const pf_container chosen = pf_container_for(info_at(c, VIDEO), info_at(c, SOUND));
    if (!chosen.muxer)
        return AVERROR_MUXER_NOT_FOUND;
    pf_target target = c->stem;
    char *path = c->pieces ? av_asprintf("%s-%d.%s", c->stem.path, c->pieces + 1, chosen.extension)
                           : av_asprintf("%s.%s", c->stem.path, chosen.extension);
    c->origin = key->pts;
    c->start = c->pieces ? c->start : key->pts;
    if (!path || av_dynarray_add_nofree(&c->piece, &c->pieces, path) < 0) {
        av_free(path);
        return AVERROR(ENOMEM);
    }
    target.path = path;
    c->headers_changed = false;
    int error = avformat_alloc_output_context2(&c->muxer, NULL, chosen.muxer, NULL);
    for (int i = VIDEO; i <= SOUND && c->info[i] && !error; i++) {
        error = pf_add_clip_stream(c->muxer, info_at(c, i));
        c->next_dts[i] = i == SOUND ? 0 : INT64_MIN;
    }
    if (!error && c->date)
        error = set_date(c->muxer, c->date + key->pts - c->from);
    AVDictionary *options = NULL;
    if (!error && c->is_live) {
        av_dict_set(&options, "movflags", "frag_keyframe+delay_moov+default_base_moof", 0);
        av_dict_set_int(&options, "frag_duration", AV_TIME_BASE, 0);
        c->muxer->flush_packets = 1;
    }
    if (!error)
        error = pf_muxer_start(c->muxer, &c->file, &target, &options);
    av_dict_free(&options);
    if (error < 0)
        pf_muxer_free(&c->muxer);
    return error;
}

static int write_packet(pf_clip_file *c, const AVPacket *packet, int stream)
{
    assert(c->muxer && stream < (int)c->muxer->nb_streams);
    AVPacket *p = av_packet_clone(packet);
    int error = p ? 0 : AVERROR(ENOMEM);
    c->headers_changed |=
        stream == VIDEO && !pf_same_headers(info_at(c, VIDEO), pf_info_of(packet));
    if (!error && stream == VIDEO && c->headers_changed && (p->flags & AV_PKT_FLAG_KEY))
        error = pf_prepend_headers(p, pf_info_of(packet));
    if (!error) {
        p->stream_index = stream;
        p->pts -= c->origin;
        p->dts -= c->origin;
        av_packet_rescale_ts(p, AV_TIME_BASE_Q, c->muxer->streams[stream]->time_base);
    }
    /* The sound of two files may overlap at their join. */
    if (!error && (stream == VIDEO || p->dts >= c->next_dts[SOUND])) {
        p->dts = FFMAX(p->dts, c->next_dts[stream]);
        p->pts = FFMAX(p->pts, p->dts);
        c->next_dts[stream] = p->dts + 1;
        error = av_interleaved_write_frame(c->muxer, p);
    }
    av_packet_free(&p);
    return error;
}

static int take_video(pf_clip_file *c, const pf_packet_ring *ring, const AVPacket *p)
{
    const bool is_full = (p->flags & AV_PKT_FLAG_KEY) && p->pts - c->origin >= LONGEST_PIECE;
    if (c->muxer && (is_full || !pf_can_follow(info_at(c, VIDEO), pf_info_of(p))) &&
        pf_clip_file_close(c) < 0)
        return AVERROR(EIO);
    const int error = !c->muxer && (p->flags & AV_PKT_FLAG_KEY) ? open_piece(c, ring, p) : 0;
    /* Frames that are shown before the key frame refer to what came before it. */
    if (error < 0 || !c->muxer || p->pts < c->origin)
        return error;
    c->shown_until = FFMAX(c->shown_until, p->pts + p->duration);
    return write_packet(c, p, VIDEO);
}

/* Frames are stored out of order, and those that are shown before the latest must still come. */
static bool is_beyond(const pf_clip_file *c, const AVPacket *p, int64_t until)
{
    if (p->stream_index != c->track)
        return p->dts >= until;
    return p->pts + p->duration / 2 > c->shown_until && FFMAX(c->shown_until, p->dts) >= until;
}

/* Sound can lie ahead of its video, so the file is opened first, and the ring then read whole. */
static int begin(pf_clip_file *c, const pf_packet_ring *ring)
{
    c->begun = true;
    c->cursor = ring->first;
    c->key = pf_packet_ring_key_frame(ring, c->track, c->from);
    return c->key < pf_packet_ring_end(ring) ? open_piece(c, ring, pf_packet_ring_at(ring, c->key))
                                             : 0;
}

int pf_clip_file_write(pf_clip_file *c, const pf_packet_ring *ring, int64_t until, bool the_last)
{
    int error = c->file.failed ? AVERROR(EIO) : c->begun ? 0 : begin(c, ring);
    for (c->cursor = FFMAX(c->cursor, ring->first);
         c->cursor < pf_packet_ring_end(ring) && error >= 0; c->cursor++) {
        const AVPacket *p = pf_packet_ring_at(ring, c->cursor);
        const bool beyond = is_beyond(c, p, until);
        if (beyond && !the_last)
            break;
        if (beyond && p->stream_index == c->track)
            c->key = INT64_MAX;
        else if (p->stream_index == c->track && c->cursor >= c->key)
            error = take_video(c, ring, p);
        else if (!beyond && p->stream_index == c->sound_track && c->muxer && c->info[SOUND] &&
                 pf_can_follow(info_at(c, SOUND), pf_info_of(p)))
            error = write_packet(c, p, SOUND);
    }
    return check(c, error);
}

int pf_clip_file_close(pf_clip_file *c)
{
    const int result = c->muxer ? check(c, av_write_trailer(c->muxer)) : 0;
    pf_muxer_free(&c->muxer);
    return pf_file_close(&c->file) | result;
}

void pf_clip_file_free(pf_clip_file *c)
{
    for (int i = 0; i < c->pieces; i++)
        av_free(c->piece[i]);
    av_free(c->piece);
    av_buffer_unref(&c->info[VIDEO]);
    av_buffer_unref(&c->info[SOUND]);
}
