/* Writes records as JSON lines or CSV. */
#include "io/output/records.h"

#include <libavutil/bprint.h>
#include <time.h>
#include <unistd.h>

#include "io/ffmpeg.h"
#include "io/log.h"
#include "io/output/table_format.h"

enum { DIGITS = 12 };

json_t *pf_json_text(const char *text)
{
    AVBPrint valid;
    av_bprint_init(&valid, 0, AV_BPRINT_SIZE_UNLIMITED);
    const uint8_t *at = (const uint8_t *)text, *end = at + strlen(text);
    while (at < end) {
        const uint8_t *start = at;
        int32_t code;
        if (av_utf8_decode(&code, &at, end, 0) < 0)
            av_bprintf(&valid, "\xEF\xBF\xBD");
        else
            av_bprint_append_data(&valid, (const char *)start, (unsigned)(at - start));
    }
    json_t *string = json_string(valid.str);
    av_bprint_finalize(&valid, NULL);
    return string;
}

json_t *pf_json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *pf_json_date(int64_t date)
{
    struct tm local;
    char day_and_time[64];
    if (!date || !localtime_r(&(time_t){date / AV_TIME_BASE}, &local) ||
        !strftime(day_and_time, sizeof day_and_time, "%FT%T", &local))
        return json_null();
    const long minutes = labs(local.tm_gmtoff) / 60;
    return json_sprintf("%s%c%02ld:%02ld", day_and_time, local.tm_gmtoff < 0 ? '-' : '+',
                        minutes / 60, minutes % 60);
}

static int append_json(const char *text, size_t size, void *line)
{
    av_bprint_append_data(line, text, (unsigned)size);
    return 0;
}

/* One write for each line, so that a reader never sees half of one. */
static int finish_line(pf_file *file, AVBPrint *line, json_t *object, const char *line_end)
{
    av_bprintf(line, "%s", line_end);
    const int result = object && av_bprint_is_complete(line)
                           ? pf_file_write(file, line->str, line->len)
                           : pf_out_of_memory();
    av_bprint_finalize(line, NULL);
    json_decref(object);
    return result;
}

static int write_json(pf_file *file, json_t *object, const char *line_end)
{
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    json_dump_callback(object, append_json, &line, JSON_REAL_PRECISION(DIGITS));
    return finish_line(file, &line, object, line_end);
}

int pf_write_json_line(pf_file *file, json_t *object)
{
    return write_json(file, object, "\n");
}

static void append_csv_text(AVBPrint *line, const char *text)
{
    /* A spreadsheet would run a cell that starts like a formula. */
    av_bprintf(line, *text && strchr("=+-@\t\r", *text) ? "\"'" : "\"");
    for (; *text; text++)
        av_bprint_chars(line, *text, *text == '"' ? 2 : 1);
    av_bprint_chars(line, '"', 1);
}

static int write_csv(pf_file *file, json_t *object, const char *line_end)
{
    AVBPrint line;
    av_bprint_init(&line, 0, AV_BPRINT_SIZE_UNLIMITED);
    for (void *field = json_object_iter(object); field;
         field = json_object_iter_next(object, field)) {
        const json_t *value = json_object_iter_value(field);
        av_bprint_chars(&line, ',', line.len > 0);
        if (json_is_string(value))
            append_csv_text(&line, json_string_value(value));
        else if (!json_is_null(value))
            av_bprintf(&line, "%.*g", DIGITS, json_number_value(value));
    }
    return finish_line(file, &line, object, line_end);
}

int pf_write_csv_line(pf_file *file, json_t *object)
{
    return write_csv(file, object, "\n");
}

const char *pf_event_columns(bool names_files)
{
    return names_files ? "start,end,peak_area,x,y,width,height,input,file,file_time,date\n"
                       : "start,end,peak_area,x,y,width,height,input,date\n";
}

int pf_table_check_name(const char *path)
{
    return pf_is_stdio(path) || av_match_ext(path, "csv,jsonl,ndjson")
               ? 0
               : pf_fail("%s: unknown format; end the name in .csv or .jsonl", path);
}

/* Readies a file that has records already. */
static int resume(pf_table *table, const char *header)
{
    pf_table_format format;
    if (pf_read_table_format(&format, table->file.target.path, header) < 0)
        return -1;
    if (format.has_crlf)
        table->line_end = "\r\n";
    return format.ends_a_line
               ? 0
               : pf_file_write(&table->file, table->line_end, strlen(table->line_end));
}

int pf_table_open(pf_table *table, const pf_target *target, const char *header)
{
    const bool is_csv = header && av_match_ext(target->path, "csv");
    table->csv = is_csv;
    table->line_end = "\n";
    if (pf_file_create(&table->file, target) < 0)
        return -1;
    if (target->append && table->file.regular && !pf_is_stdio(target->path) &&
        lseek(table->file.descriptor, 0, SEEK_END) > 0)
        return resume(table, is_csv ? header : NULL);
    return is_csv ? pf_file_write(&table->file, header, strlen(header)) : 0;
}

int pf_table_write(pf_table *table, json_t *object)
{
    return table->csv ? write_csv(&table->file, object, table->line_end)
                      : write_json(&table->file, object, table->line_end);
}
