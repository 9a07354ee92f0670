/* The command line as data: parsing, --help, the man page and completion all read one table. */
#ifndef PF_APP_CLI_OPTIONS_H
#define PF_APP_CLI_OPTIONS_H

#include "io/input/source.h"

enum { PF_EXIT_FAILURE = 1, PF_EXIT_USAGE = 2 };
enum { PF_RUN = 1, PF_EVAL = 2, PF_CAMERAS = 4, PF_MERGE = 8 };

/* The sizes that are words have no width. */
enum { PF_SIZE_AUTO = 0, PF_SIZE_NATIVE = 1 };

enum { PF_MAX_REPEATS = 32 };

/* The values of an option that adds up. */
typedef struct pf_paths {
    const char *of[PF_MAX_REPEATS];
    int count;
} pf_paths;

/* Zero is "not given" wherever the table's range leaves it out. Times are microseconds. */
typedef struct pf_options {
    int command;
    char **operands;
    int operand_count;
    bool help, help_all, version;

    const char *mask, *overlay, *cutout, *background, *events, *alerts, *objects, *clips, *stats,
        *save_model, *report;
    bool boxes, keep_weather, every_frame, json, force, append, quiet, no_window;
    int event_area;
    int64_t event_length, event_gap, clip_before, clip_after;
    int64_t clips_limit; /* bytes */

    int64_t start, duration, timeout;
    AVRational rate;
    int track;
    bool live, insecure;
    pf_size camera_size;
    const char *camera_format, *ca_file, *input_file;

    pf_size size;
    pf_paths roi;
    const char *load_model, *background_from;
    int min_size, preset, train, threads;
    double sensitivity, lambda, tolerance;
    int64_t hold;
    bool freeze, fixed_camera, no_groups, raw, plain_c;
} pf_options;

typedef enum pf_value_type {
    PF_FLAG,
    PF_TEXT,
    PF_PATH,
    PF_PATHS, /* may be given many times */
    PF_INTEGER,
    PF_NUMBER,
    PF_TIME,  /* its range is in seconds */
    PF_BYTES, /* with K, M, G or T, which are powers of 1000 */
    PF_RATE,
    PF_SIZE,   /* WxH, or one of the words in `value` */
    PF_CHOICE, /* one of the words in `value`, by its position */
} pf_value_type;

typedef struct pf_option {
    const char *name;  /* NULL for a heading, which is in `help` */
    const char *value; /* what to call it; words are joined by | */
    pf_value_type type;
    size_t offset;
    int commands;
    bool common;          /* shown by the short help */
    const char *fallback; /* the default, as it would be typed, or NULL */
    double min, max;
    const char *help;
} pf_option;

typedef struct pf_command {
    const char *name, *operands, *help;
    int bit;
} pf_command;

/* Each ends with an entry whose `help` is NULL. */
extern const pf_option pf_option_table[];
extern const pf_command pf_command_table[];

/* Says what is wrong when it fails. Keeps pointers into argv, and may reorder it. */
int pf_parse_options(pf_options *options, int argc, char **argv);

#endif
