/* Prints messages and the status line, with secrets hidden. */
#include "io/log.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <libavutil/crc.h>
#include <libavutil/mem.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "io/secrets.h"

enum { LINE_SIZE = 16384, REMEMBERED = 4096 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool status_shown;
static const char **addresses;
static int address_count;

void pf_hide_secrets_in(int count, char *const *arguments)
{
    for (int i = 0; i < count; i++) {
        const char *value = arguments[i][0] == '-' ? strchr(arguments[i], '=') : NULL;
        value = value ? value + 1 : arguments[i];
        if (pf_is_address(value))
            av_dynarray_add(&addresses, &address_count, (void *)value);
    }
}

void pf_make_printable(char *text)
{
    for (char *p = text; *p; p++)
        if (iscntrl((unsigned char)*p))
            *p = '?';
}

static void erase_status(void)
{
    if (status_shown)
        fputs("\r\033[K", stderr);
    status_shown = false;
}

static void hide(char *line, const char *address)
{
    char *shown = strstr(line, address) ? pf_redact(address) : NULL;
    char *hidden = shown ? av_strireplace(line, address, shown) : NULL;
    if (strstr(line, address))
        av_strlcpy(line, hidden ? hidden : "out of memory", LINE_SIZE);
    av_free(shown);
    av_free(hidden);
}

static bool was_said(const char *line)
{
    static uint32_t said[REMEMBERED];
    const uint32_t hash =
        av_crc(av_crc_get_table(AV_CRC_32_IEEE), 1, (const uint8_t *)line, strlen(line));
    const bool found = said[hash % REMEMBERED] == hash;
    said[hash % REMEMBERED] = hash;
    return found;
}

static void say(bool once, const char *format, va_list arguments)
{
    char line[LINE_SIZE];
    vsnprintf(line, sizeof line, format, arguments);
    for (int i = 0; i < address_count; i++)
        hide(line, addresses[i]);
    pf_make_printable(line);
    pthread_mutex_lock(&lock);
    if (!once || !was_said(line)) {
        erase_status();
        fprintf(stderr, "proxflow: %s\n", line);
    }
    pthread_mutex_unlock(&lock);
}

#define DEFINE_SAY(name, once)         \
    void name(const char *format, ...) \
    {                                  \
        va_list arguments;             \
        va_start(arguments, format);   \
        say(once, format, arguments);  \
        va_end(arguments);             \
    }
DEFINE_SAY(pf_say, false)
DEFINE_SAY(pf_say_once, true)

void pf_show_status(const char *line)
{
    pthread_mutex_lock(&lock);
    erase_status();
    if (line) {
        status_shown = isatty(STDERR_FILENO);
        fprintf(stderr, status_shown ? "%s" : "%s\n", line);
    }
    pthread_mutex_unlock(&lock);
}
