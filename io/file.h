/* Reads and writes files by descriptor, with every error reported. */
#ifndef PF_IO_FILE_H
#define PF_IO_FILE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pf_target {
    const char *path; /* "-" is stdout */
    bool overwrite;
    const atomic_bool *stop; /* once set, a reader that has stalled is given up on; may be NULL */
    bool append;             /* to a file that exists, whatever `overwrite` says */
} pf_target;

typedef struct pf_file {
    pf_target target;
    int descriptor;
    bool regular, failed;
} pf_file;

bool pf_is_stdio(const char *path);

/* These say why they fail, once for each file. */
int pf_file_create(pf_file *file, const pf_target *target);
int pf_file_write(pf_file *file, const void *bytes, size_t size);
/* Accepts a zeroed file. Fails if anything before it did. */
int pf_file_close(pf_file *file);

/* It may be there already. */
int pf_make_folder(const char *path);

/* Leaves either the old file or the whole new one with its permissions, whatever happens meanwhile.
 */
int pf_replace_file(const pf_target *target, const void *bytes, size_t size);

/* Returns 0 or an FFmpeg error, and says nothing. The bytes are followed by zeros, as FFmpeg's
 * decoders need; free them with av_free. */
int pf_read_file(const char *path, size_t max_size, uint8_t **bytes, size_t *size);

#endif
