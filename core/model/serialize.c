/* The model as bytes. docs/model-file.md gives the format, which released files depend on. */
#include <string.h>

#include "model/paper.h"
#include "model/separator.h"
#include "util/numeric.h"

enum { VERSION = 3, MAGIC_SIZE = 8, HEADER_SIZE = MAGIC_SIZE + 6 * 4, CHECKSUM_SIZE = 4 };
enum { VOTE_FIELDS = sizeof(pf_shadow_votes) / sizeof(float) };
static const char MAGIC[MAGIC_SIZE + 1] = "PROXFLOW";
static const double LARGEST_REAL = 1e12;

/* The same functions describe the format for measuring, writing, checking and reading. */
typedef enum direction { MEASURE, WRITE, CHECK, READ } direction;

typedef struct stream {
    direction direction;
    uint8_t *out;
    const uint8_t *in;
    size_t at;
    bool invalid;
    uint32_t version;
} stream;

typedef struct header {
    uint32_t version, preset, width, height, channels, atoms;
} header;

static void copy_little_endian(void *to, const void *from, size_t count, size_t size)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    for (size_t i = 0; i < count * size; i++)
        ((uint8_t *)to)[i] = ((const uint8_t *)from)[i ^ (size - 1)];
#else
    memcpy(to, from, count * size);
#endif
}

static void transfer(stream *s, void *values, size_t count, size_t size)
{
    if (s->direction == WRITE)
        copy_little_endian(s->out + s->at, values, count, size);
    if (s->direction == READ)
        copy_little_endian(values, s->in + s->at, count, size);
    s->at += count * size;
}

static void transfer_reals(stream *s, void *values, size_t count, size_t size)
{
    for (size_t i = 0; s->direction == CHECK && i < count; i++) {
        union {
            float narrow;
            double wide;
        } value;
        copy_little_endian(&value, s->in + s->at + i * size, 1, size);
        s->invalid |= !(fabs(size == sizeof(float) ? value.narrow : value.wide) <= LARGEST_REAL);
    }
    transfer(s, values, count, size);
}

static void transfer_plane(stream *s, const pf_layout *layout, void *plane, size_t size)
{
    for (size_t y = 0; y < (size_t)layout->height; y++)
        transfer(s, (char *)plane + y * (size_t)layout->stride * size, (size_t)layout->width, size);
}

/* Passes over the state of a rule that only versions before 3 had. */
static void skip_retired(stream *s, size_t bytes)
{
    s->at += s->version < 3 ? bytes : 0;
}

/* Before version 3, a view was a shift of whole pixels. */
static void transfer_view(stream *s, pf_model *m)
{
    int32_t shift[2] = {0};
    if (s->version < 3) {
        transfer(s, shift, 2, sizeof *shift);
        if (s->direction != READ)
            return;
        m->view = pf_translation((float)shift[0], (float)shift[1]);
        m->lost = m->settling = m->crowded = 0;
        return;
    }
    transfer(s, &m->lost, 1, sizeof m->lost);
    transfer(s, &m->settling, 1, sizeof m->settling);
    transfer(s, &m->crowded, 1, sizeof m->crowded);
    transfer_reals(s, &m->view, 9, sizeof(float));
}

static void transfer_clocks(stream *s, pf_model *m)
{
    void *const counters[] = {&m->frames, &m->age, &m->scene_change_frames, &m->displaced};
    for (size_t i = 0; i < sizeof counters / sizeof *counters; i++)
        transfer(s, counters[i], 1, sizeof(uint32_t));
    transfer_view(s, m);
    transfer_reals(s, &m->tick_fraction, 1, sizeof(float));
}

static void transfer_model(stream *s, pf_model *m)
{
    const pf_layout *layout = &m->dictionary.layout;
    const pf_history *h = &m->history;
    transfer_clocks(s, m);
    transfer_reals(s, m->w, PF_ATOMS, sizeof(float));
    transfer_reals(s, m->usage, PF_STORED_ATOMS, sizeof(float));
    skip_retired(s, PF_COLOURS * sizeof(float));
    transfer_reals(s, m->shadows, (size_t)PF_RATIO_BINS * VOTE_FIELDS, sizeof(float));
    transfer_reals(s, m->codec_error, PF_COMPONENTS, sizeof(float));
    transfer_reals(s, &m->object_contrast, 1, sizeof(float));
    transfer_reals(s, &m->object_area, 1, sizeof(float));
    for (int c = 0; c < PF_CHANNELS; c++) {
        transfer_plane(s, layout, m->dictionary.mean.plane[c], sizeof(int16_t));
        for (int k = 0; k < PF_STORED_ATOMS; k++)
            transfer_plane(s, layout, m->dictionary.stored[k].plane[c], sizeof(int16_t));
    }
    void *const words[] = {h->noise[PF_LUMA], h->noise[PF_CHROMA], h->last_luma, h->peak,
                           h->foreground_ticks};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        transfer_plane(s, layout, words[i], sizeof(int16_t));
    transfer_plane(s, layout, h->still, 1);
    skip_retired(s, 2 * (size_t)layout->width * (size_t)layout->height);
    transfer_plane(s, layout, m->near_mask, 1);
    if (s->version < 3)
        return;
    transfer_plane(s, layout, h->reference, sizeof(int16_t));
    transfer_plane(s, layout, h->change, 1);
    transfer_plane(s, layout, m->life, 1);
}

/* Earlier versions know nothing of what is alive. */
static void start_life(pf_model *m)
{
    const size_t length = (size_t)pf_plane_length(&m->dictionary.layout);
    memcpy(m->history.reference, m->history.last_luma, length * sizeof(int16_t));
    memset(m->history.change, 0, length);
    memset(m->life, 0, length);
}

enum { V1_ATOMS = 24, V1_STORED = 10, V1_LEVEL = 128 };

/* A plane of version 1 whose values are `size` bytes, with `level` to a level. NULL skips it. */
static void migrate_plane(stream *s, const pf_layout *layout, int16_t *plane, size_t size,
                          int level)
{
    for (int i = 0; s->direction == READ && plane && i < layout->width * layout->height; i++) {
        const uint8_t *bytes = s->in + s->at + (size_t)i * size;
        const int value = size == 1 ? (int8_t)bytes[0] : (int16_t)(bytes[0] | bytes[1] << 8);
        plane[i / layout->width * layout->stride + i % layout->width] =
            (int16_t)(value * PF_LEVEL / level);
    }
    s->at += (size_t)layout->width * (size_t)layout->height * size;
}

/* Version 1 has ten stored atoms. The most used are kept. */
static void migrate_model(stream *s, pf_model *m)
{
    const pf_layout *layout = &m->dictionary.layout;
    const pf_history *h = &m->history;
    float w[V1_ATOMS] = {0}, usage[V1_STORED] = {0};
    int rank[V1_STORED] = {0};
    transfer_clocks(s, m);
    transfer_reals(s, w, V1_ATOMS, sizeof(float));
    transfer_reals(s, usage, V1_STORED, sizeof(float));
    skip_retired(s, PF_COLOURS * sizeof(float));
    for (int k = 0; k < V1_STORED; k++)
        for (int j = 0; j < V1_STORED; j++)
            rank[k] += usage[j] > usage[k] || (usage[j] == usage[k] && j < k);
    for (int c = 0; c < PF_CHANNELS; c++) {
        migrate_plane(s, layout, m->dictionary.mean.plane[c], sizeof(int16_t), V1_LEVEL);
        migrate_plane(s, layout, c ? NULL : h->last_luma, sizeof(int16_t), V1_LEVEL);
        for (int k = 0; k < V1_STORED; k++)
            migrate_plane(s, layout,
                          rank[k] < PF_STORED_ATOMS ? m->dictionary.stored[rank[k]].plane[c] : NULL,
                          1, 1);
    }
    for (int k = 0; k < PF_COMPONENTS; k++)
        migrate_plane(s, layout, h->noise[k], sizeof(int16_t), V1_LEVEL);
    transfer_plane(s, layout, h->foreground_ticks, sizeof(uint16_t));
    transfer_plane(s, layout, h->still, 1);
    skip_retired(s, 2 * (size_t)layout->width * (size_t)layout->height);
    transfer_plane(s, layout, m->near_mask, 1);
    if (s->direction != READ)
        return;
    /* w is only where the next fit starts. */
    memset(m->w, 0, sizeof m->w);
    m->w[PF_ATOM_MEAN] = w[0];
    for (int k = 0; k < V1_STORED; k++)
        if (rank[k] < PF_STORED_ATOMS)
            m->usage[rank[k]] = usage[k];
    memset(h->peak, 0, (size_t)pf_plane_length(layout) * sizeof *h->peak);
    pf_model_forget_scene(m);
}

static void transfer_body(stream *s, pf_separator *separator, size_t atoms)
{
    const pf_training_frames *frames = &separator->samples;
    if (separator->settings.preset != PF_PRESET_PAPER) {
        if (s->version == 1)
            migrate_model(s, &separator->scene.model);
        else
            transfer_model(s, &separator->scene.model);
        if (s->direction == READ && s->version < 3)
            start_life(&separator->scene.model);
        return;
    }
    const bool moves = s->direction == WRITE || s->direction == READ;
    for (size_t k = 0; k < atoms; k++)
        transfer(s, moves ? frames->frame[k] : NULL, frames->row_size * (size_t)frames->rows, 1);
    transfer_reals(s, separator->solver.w, atoms, sizeof(double));
}

/* The CRC-32 of zip and PNG. */
static uint32_t checksum(const uint8_t *bytes, size_t size)
{
    uint32_t table[256], crc = UINT32_MAX;
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xEDB88320U : 0);
    }
    for (size_t i = 0; i < size; i++)
        crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 255];
    return ~crc;
}

static size_t file_size(pf_separator *separator, const header *head)
{
    stream s = {.direction = MEASURE, .at = HEADER_SIZE, .version = head->version};
    transfer_body(&s, separator, head->atoms);
    return s.at + CHECKSUM_SIZE;
}

static header header_of(const pf_separator *s)
{
    const bool paper = s->settings.preset == PF_PRESET_PAPER;
    return (header){VERSION,
                    (uint32_t)s->settings.preset,
                    (uint32_t)s->ws.layout.width,
                    (uint32_t)s->ws.layout.height,
                    (uint32_t)s->channels,
                    (uint32_t)(paper ? s->samples.count : PF_ATOMS)};
}

pf_status pf_separator_save(pf_separator *separator, uint8_t *bytes, size_t capacity, size_t *size)
{
    if (!separator || !size)
        return PF_ERR_ARGUMENT;
    if (!separator->learned && !separator->samples.count)
        return PF_ERR_NOT_LEARNED;
    header head = header_of(separator);
    *size = file_size(separator, &head);
    if (!bytes || capacity < *size)
        return bytes ? PF_ERR_ARGUMENT : PF_OK;
    const pf_status status = pf_separator_learn(separator);
    if (status)
        return status;
    memcpy(bytes, MAGIC, MAGIC_SIZE);
    stream s = {.direction = WRITE, .version = VERSION, .out = bytes, .at = MAGIC_SIZE};
    transfer(&s, &head, sizeof head / sizeof(uint32_t), sizeof(uint32_t));
    transfer_body(&s, separator, head.atoms);
    transfer(&s, &(uint32_t){checksum(bytes, s.at)}, 1, CHECKSUM_SIZE);
    return PF_OK;
}

static pf_status check(pf_separator *separator, const uint8_t *bytes, size_t size, header *head)
{
    if (size < HEADER_SIZE + CHECKSUM_SIZE || memcmp(bytes, MAGIC, MAGIC_SIZE) != 0)
        return PF_ERR_MODEL_DAMAGED;
    uint32_t stated;
    copy_little_endian(head, bytes + MAGIC_SIZE, sizeof *head / sizeof(uint32_t), sizeof(uint32_t));
    copy_little_endian(&stated, bytes + size - CHECKSUM_SIZE, 1, CHECKSUM_SIZE);
    if (head->version > VERSION)
        return PF_ERR_MODEL_NEWER;
    if (!head->version || stated != checksum(bytes, size - CHECKSUM_SIZE))
        return PF_ERR_MODEL_DAMAGED;
    const header own = header_of(separator);
    if (head->preset != own.preset)
        return PF_ERR_MODEL_PRESET;
    if (head->width != own.width || head->height != own.height || head->channels != own.channels)
        return PF_ERR_MODEL_SIZE;
    const bool atoms_fit = own.preset == PF_PRESET_PAPER
                               ? head->atoms && head->atoms <= PF_MAX_ATOMS
                               : head->atoms == (head->version == 1 ? V1_ATOMS : own.atoms);
    if (!atoms_fit || size != file_size(separator, head))
        return PF_ERR_MODEL_DAMAGED;
    stream s = {.direction = CHECK, .version = head->version, .in = bytes, .at = HEADER_SIZE};
    transfer_body(&s, separator, head->atoms);
    return s.invalid ? PF_ERR_MODEL_DAMAGED : PF_OK;
}

static pf_status load_paper_frames(pf_separator *separator, const uint8_t *frames, int count)
{
    pf_training_frames loaded = {.row_size = separator->samples.row_size,
                                 .rows = separator->samples.rows,
                                 .capacity = count};
    pf_status status = PF_OK;
    const size_t size = loaded.row_size * (size_t)loaded.rows;
    for (int k = 0; k < count && !status; k++, frames += size) {
        uint8_t *sample = pf_training_frames_offer(&loaded);
        if (sample)
            memcpy(sample, frames, size);
        status = sample ? PF_OK : PF_ERR_MEMORY;
    }
    if (!status)
        status = pf_reserve_solver(separator, count);
    pf_training_frames_clear(status ? &loaded : &separator->samples);
    if (status)
        return status;
    separator->samples = loaded;
    separator->learned = false;
    return pf_separator_learn(separator);
}

/* A checksum shows that a file is as it was written, not that this library wrote it. */
static void make_safe(pf_model *model)
{
    model->age = pf_iclamp(model->age, 0, PF_MATURE);
    model->scene_change_frames = pf_iclamp(model->scene_change_frames, 0, PF_MAX_TICKS);
    model->displaced = pf_iclamp(model->displaced, 0, PF_MAX_TICKS);
    model->lost = pf_iclamp(model->lost, 0, PF_MAX_TICKS);
    model->settling = pf_iclamp(model->settling, 0, PF_MAX_TICKS);
    model->tick_fraction = pf_fclamp(model->tick_fraction, 0, 1);
    for (int i = 0; i < pf_plane_length(&model->dictionary.layout); i++) {
        model->history.noise[0][i] = pf_smax(model->history.noise[0][i], 0);
        model->history.noise[1][i] = pf_smax(model->history.noise[1][i], 0);
        model->near_mask[i] = model->near_mask[i] != 0;
    }
    for (pf_shadow_votes *v = model->shadows; v < model->shadows + PF_RATIO_BINS; v++)
        *v = (pf_shadow_votes){v->shared, fabsf(v->expected), fabsf(v->variance), fabsf(v->count)};
    model->object_contrast = fabsf(model->object_contrast);
    model->object_area = fabsf(model->object_area);
    pf_model_fill_margins(model);
}

pf_status pf_separator_load(pf_separator *separator, const uint8_t *bytes, size_t size)
{
    if (!separator || !bytes)
        return PF_ERR_ARGUMENT;
    header head;
    pf_status status = check(separator, bytes, size, &head);
    const bool paper = separator->settings.preset == PF_PRESET_PAPER;
    if (!status && paper)
        status = load_paper_frames(separator, bytes + HEADER_SIZE, (int)head.atoms);
    if (status)
        return status;
    transfer_body(
        &(stream){.direction = READ, .version = head.version, .in = bytes, .at = HEADER_SIZE},
        separator, head.atoms);
    if (!paper) {
        make_safe(&separator->scene.model);
        separator->scene.shown = NULL;
        separator->last_mask = NULL;
        pf_region_place(&separator->region, &separator->ws, pf_identity());
        pf_training_frames_clear(&separator->samples);
    } else {
        pf_paper_predict(&separator->solver, separator->samples.frame[head.atoms - 1]);
    }
    separator->learned = true;
    return PF_OK;
}
