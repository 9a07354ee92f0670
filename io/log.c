#include "io/log.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <libavutil/log.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool status_shown;
static char complaint[160];

static void hide(char *from, const char *to)
{
    if (to == from)
        return;
    *from = '*';
    memmove(from + 1, to, strlen(to) + 1);
}

/* A password may hold any character, so everything up to the last @ goes. Some cameras take theirs
 * as a parameter instead. */
static void hide_credentials(char *address)
{
    static const char *const keys[] = {"pass", "pwd", "token", "secret", "auth", "key", "loginpas"};
    const char *at = strrchr(address, '@');
    if (at)
        hide(address, at);
    for (char *p = address; *p; p++) {
        for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
            if (!av_stristart(p, keys[i], NULL))
                continue;
            char *end = p + strcspn(p, "=&/ ");
            if (*end == '=')
                hide(end + 1, end + 1 + strcspn(end + 1, "& "));
        }
    }
}

void pf_make_printable(char *text)
{
    char *scheme_end = strstr(text, "://");
    if (scheme_end)
        hide_credentials(scheme_end + 3);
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

void pf_say(const char *format, ...)
{
    char line[16384];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    pf_make_printable(line);
    pthread_mutex_lock(&lock);
    erase_status();
    fprintf(stderr, "proxflow: %s\n", line);
    pthread_mutex_unlock(&lock);
}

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

static void remember_complaint(void *context, int level, const char *format, va_list arguments)
{
    (void)context;
    if (level > AV_LOG_ERROR)
        return;
    pthread_mutex_lock(&lock);
    vsnprintf(complaint, sizeof complaint, format, arguments);
    complaint[strcspn(complaint, "\n")] = 0;
    pthread_mutex_unlock(&lock);
}

void pf_capture_ffmpeg_log(void)
{
    av_log_set_callback(remember_complaint);
}

void pf_take_ffmpeg_complaint(char *text, size_t size)
{
    pthread_mutex_lock(&lock);
    av_strlcpy(text, complaint, size);
    complaint[0] = 0;
    pthread_mutex_unlock(&lock);
}
