/* Reads the first line and the end of a table that is to be appended to. */
#include "io/output/table_format.h"

#include "io/ffmpeg.h"
#include "io/log.h"

/* Enough for a first record with two long paths. */
enum { LONGEST_LINE = 1 << 14 };

static bool has_columns(const char *line, const char *header)
{
    for (; *line && *line != '\r' && *line != '\n'; line++) {
        if (*line == ' ' || *line == '"')
            continue;
        if (av_tolower(*line) != *header)
            return false;
        header++;
    }
    return *header == '\n';
}

/* What is wrong with a file that starts with this line, or NULL. */
static const char *find_obstacle(const char *line, const char *header)
{
    if (av_strstart(line, "\xFF\xFE", NULL) || av_strstart(line, "\xFE\xFF", NULL))
        return "it is in UTF-16, not UTF-8";
    av_strstart(line, "\xEF\xBB\xBF", &line);
    const char *carriage_return = strchr(line, '\r');
    if (carriage_return && carriage_return[1] != '\n')
        return "its lines end in CR alone";
    if (!header)
        return line[strspn(line, " \t")] == '{' ? NULL : "its first line is not a JSON object";
    if (!strchr(line, ',') && strpbrk(line, ";\t"))
        return "its columns are not separated by commas";
    return has_columns(line, header) ? NULL : "its first line names other columns";
}

int pf_read_table_format(pf_table_format *format, const char *path, const char *header)
{
    char line[LONGEST_LINE];
    FILE *file = fopen(path, "rbe");
    if (!file)
        return pf_fail("%s: cannot read: %s", path, strerror(errno));
    if (!fgets(line, sizeof line, file))
        line[0] = 0;
    format->has_crlf = strstr(line, "\r\n");
    format->ends_a_line = !fseek(file, -1, SEEK_END) && fgetc(file) == '\n';
    fclose(file);
    const char *obstacle = find_obstacle(line, header);
    if (!obstacle)
        return 0;
    if (!header)
        return pf_fail("%s: cannot append to it, as %s; name a new file", path, obstacle);
    return pf_fail("%s: cannot append to it, as %s; it must start \"%.*s\", or name a new file",
                   path, obstacle, (int)strcspn(header, "\n"), header);
}
