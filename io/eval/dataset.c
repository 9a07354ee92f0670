/* Finds labelled sequences, and reads their ground truth. */
#include "io/eval/dataset.h"

#include <dirent.h>
#include <sys/stat.h>

#include "io/eval/script.h"
#include "io/file.h"
#include "io/input/demo/demo_scene.h"
#include "io/log.h"

enum { MAX_DEPTH = 3, MAX_SCRIPT_BYTES = 1 << 20 };

/* The path of a folder's entry in any letter case, or NULL. */
static char *find_entry(const char *folder, const char *name)
{
    DIR *directory = opendir(folder);
    char *path = NULL;
    for (const struct dirent *entry; directory && !path && (entry = readdir(directory));)
        if (!av_strcasecmp(entry->d_name, name))
            path = av_append_path_component(folder, entry->d_name);
    if (directory)
        closedir(directory);
    return path;
}

static int read_script(const pf_sequence *s, const char *path, pf_script *script)
{
    uint8_t *bytes;
    size_t size;
    const int error = pf_read_file(path, MAX_SCRIPT_BYTES, &bytes, &size);
    if (error < 0)
        return pf_fail("%s: %s", path, av_err2str(error));
    const char *problem = s->is_wallflower ? pf_parse_wallflower_script(script, bytes, size)
                                           : pf_parse_temporal_roi(script, bytes, size);
    av_free(bytes);
    return problem ? pf_fail("%s: %s", path, problem) : 0;
}

static bool is_in_script(const pf_script *script, int64_t number)
{
    for (int i = 0; i < script->range_count; i++)
        if (number >= script->scored[i].first && number <= script->scored[i].last)
            return true;
    return false;
}

static int compare_numbers(const void *a, const void *b)
{
    return FFDIFFSIGN(((const pf_listed *)a)->number, ((const pf_listed *)b)->number);
}

/* With no script, whatever has a label is scored. */
static int pair_frames(pf_sequence *s, const pf_script *script)
{
    if (!s->inputs.count || !s->labels.count)
        return pf_fail("%s: it has no %s", s->folder, s->inputs.count ? "ground truth" : "frames");
    qsort(s->labels.file, (size_t)s->labels.count, sizeof(pf_listed), compare_numbers);
    s->run = s->inputs;
    while (script && s->run.count && s->run.file->number < script->start)
        s->run = (pf_listing){.file = s->run.file + 1, .count = s->run.count - 1};
    if (!(s->truth = av_calloc((size_t)s->inputs.count, sizeof *s->truth)))
        return pf_out_of_memory();
    for (int i = 0; i < s->run.count; i++) {
        const pf_listed *input = &s->run.file[i];
        if (script && !is_in_script(script, input->number))
            continue;
        const pf_listed *label =
            bsearch(input, s->labels.file, (size_t)s->labels.count, sizeof *label, compare_numbers);
        if (!label && script)
            return pf_fail("%s: frame %" PRId64 " has no ground truth", s->folder, input->number);
        if (label) {
            s->truth[i] = label->path;
            s->frames = i + 1;
            s->scored++;
        }
    }
    return s->scored ? 0 : pf_fail("%s: none of the frames to score is there", s->folder);
}

/* `inputs` and `labels` are folders. `script_path` may be NULL. */
static int load(pf_sequence *s, const char *inputs, const char *labels, const char *script_path)
{
    pf_script script;
    if ((script_path && read_script(s, script_path, &script)) ||
        pf_list_folder(&s->inputs, inputs, s->is_wallflower ? "b" : NULL) ||
        pf_list_folder(&s->labels, labels, s->is_wallflower ? "hand_segmented" : NULL))
        return -1;
    return pair_frames(s, script_path ? &script : NULL);
}

static pf_sequence *append(pf_dataset *dataset, const char *folder)
{
    char *real = realpath(folder, NULL);
    const char *name = av_basename(real ? real : folder);
    bool taken = false;
    for (int i = 0; i < dataset->count; i++)
        taken |= !strcmp(dataset->sequence[i].name, name);
    const pf_sequence sequence = {.name = taken ? av_asprintf("%s (%d)", name, dataset->count + 1)
                                                : av_strdup(name),
                                  .folder = av_strdup(folder)};
    free(real);
    pf_sequence *added = sequence.name && sequence.folder
                             ? av_dynarray2_add((void **)&dataset->sequence, &dataset->count,
                                                sizeof sequence, (const uint8_t *)&sequence)
                             : NULL;
    if (!added) {
        av_free(sequence.name);
        av_free(sequence.folder);
        (void)pf_out_of_memory();
    }
    return added;
}

/* Returns 1 if the folder is a sequence, 0 if not, or -1. */
static int add_if_sequence(pf_dataset *dataset, const char *folder)
{
    char *inputs = find_entry(folder, "input"), *labels = find_entry(folder, "groundtruth");
    const bool is_cdnet = inputs && labels;
    char *script = find_entry(folder, is_cdnet ? "temporalROI.txt" : "script.txt");
    int result = 0;
    if (is_cdnet || script) {
        pf_sequence *s = append(dataset, folder);
        if (s)
            s->is_wallflower = !is_cdnet;
        const char *input_folder = is_cdnet ? inputs : folder;
        const char *label_folder = is_cdnet ? labels : folder;
        result = s && !load(s, input_folder, label_folder, script) ? 1 : -1;
    }
    av_free(inputs);
    av_free(labels);
    av_free(script);
    return result;
}

static int compare_entries(const struct dirent **a, const struct dirent **b)
{
    return pf_compare_names((*a)->d_name, (*b)->d_name);
}

static int search(pf_dataset *dataset, const char *folder, int depth)
{
    int result = add_if_sequence(dataset, folder);
    if (result || depth == MAX_DEPTH)
        return FFMIN(result, 0);
    struct dirent **entries;
    const int count = scandir(folder, &entries, NULL, compare_entries);
    if (count < 0)
        return depth && errno == ENOTDIR ? 0 : pf_fail("%s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        if (!result && entries[i]->d_name[0] != '.' && entries[i]->d_type != DT_REG) {
            char *path = av_append_path_component(folder, entries[i]->d_name);
            result = path ? search(dataset, path, depth + 1) : pf_out_of_memory();
            av_free(path);
        }
        free(entries[i]);
    }
    free(entries);
    return result;
}

int pf_dataset_add(pf_dataset *dataset, const char *folder)
{
    const int before = dataset->count;
    if (!strcmp(folder, "demo")) {
        pf_sequence *s = append(dataset, folder);
        if (!s)
            return -1;
        s->is_demo = true;
        s->frames = s->scored = PF_DEMO_FRAMES;
    } else if (search(dataset, folder, 0) < 0) {
        return -1;
    }
    return dataset->count > before
               ? 0
               : pf_fail("%s: no labelled sequence is there; one has script.txt, "
                         "or the folders input and groundtruth",
                         folder);
}

void pf_dataset_free(pf_dataset *dataset)
{
    for (int i = 0; i < dataset->count; i++) {
        pf_sequence *s = &dataset->sequence[i];
        pf_listing_free(&s->inputs);
        pf_listing_free(&s->labels);
        av_free(s->truth);
        av_free(s->name);
        av_free(s->folder);
    }
    av_freep(&dataset->sequence);
}

bool pf_is_scored(const pf_sequence *s, int64_t index)
{
    return index < s->frames && (s->is_demo || s->truth[index]);
}

int64_t pf_frame_number(const pf_sequence *s, int64_t index)
{
    return s->is_demo ? index : s->run.file[index].number;
}

/* CDnet's labels are 0 and 50 (shadow), 85 and 170 (not scored), and 255. */
static uint8_t classify(const pf_sequence *s, int label)
{
    if (s->is_wallflower)
        return label > 127 ? PF_TRUE_FOREGROUND : PF_TRUE_BACKGROUND;
    return label < 68 ? PF_TRUE_BACKGROUND : label < 213 ? PF_UNSCORED : PF_TRUE_FOREGROUND;
}

int pf_read_truth(const pf_sequence *s, int64_t index, pf_image_reader *reader, AVFrame *truth)
{
    if (s->is_demo) {
        pf_demo_truth((int)index, truth->data[0], truth->linesize[0]);
        return 0;
    }
    AVFrame *image = pf_image_read(reader, s->truth[index]);
    if (!image)
        return -1;
    int result = 0;
    if (image->width != truth->width || image->height != truth->height)
        result = pf_fail("%s: it is %dx%d, but the frames are %dx%d", s->truth[index], image->width,
                         image->height, truth->width, truth->height);
    for (int y = 0; !result && y < truth->height; y++) {
        const uint8_t *from = pf_row(image, y);
        uint8_t *to = pf_row(truth, y);
        for (ptrdiff_t x = 0, width = truth->width; x < width; x++)
            to[x] = classify(s, from[3 * x + 1]);
    }
    av_frame_free(&image);
    return result;
}
