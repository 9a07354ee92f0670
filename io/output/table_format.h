/* Checks that new records fit a table that exists, which another program may have saved since. */
#ifndef PF_IO_OUTPUT_TABLE_FORMAT_H
#define PF_IO_OUTPUT_TABLE_FORMAT_H

#include <stdbool.h>

typedef struct pf_table_format {
    bool has_crlf;    /* its lines end as on Windows */
    bool ends_a_line; /* a run that was killed may have left half of one */
} pf_table_format;

/* `header` is the CSV columns that the file must have, or NULL for JSON lines. A byte-order mark,
 * and quotes, spaces and capitals in the header, make no difference. Says why it fails. */
int pf_read_table_format(pf_table_format *format, const char *path, const char *header);

#endif
