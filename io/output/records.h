/* JSON and CSV in which a user's text stays text. */
#ifndef PF_IO_OUTPUT_RECORDS_H
#define PF_IO_OUTPUT_RECORDS_H

#include <jansson.h>

#include "io/file.h"

/* Bytes that are not UTF-8 become U+FFFD. */
json_t *pf_json_text(const char *text);
/* NaN becomes null. */
json_t *pf_json_number(double value);

/* Local time in ISO 8601, with its offset, from microseconds since 1970. 0 becomes null. */
json_t *pf_json_date(int64_t date);

/* These take over the object, which may be NULL if memory ran out, and say why they fail. */
int pf_write_json_line(pf_file *file, json_t *object);
/* Writes the values, which are texts, numbers and nulls, in order. */
int pf_write_csv_line(pf_file *file, json_t *object);

/* The first line of a CSV file of events, with or without the name and time of a file. */
const char *pf_event_columns(bool names_files);

/* A file of records, as CSV or JSON lines by its name. */
typedef struct pf_table {
    pf_file file;
    bool csv;
    const char *line_end;
} pf_table;

int pf_table_check_name(const char *path);
/* `header` is the first line of a CSV file, or NULL for JSON lines under any name. A file that is
 * appended to must have the same columns. */
int pf_table_open(pf_table *table, const pf_target *target, const char *header);
int pf_table_write(pf_table *table, json_t *object);

#endif
