/* Redacts an address, by showing only the parts that are known to be harmless. */
#include "io/secrets.h"

#include <ctype.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/bprint.h>
#include <string.h>
#include <unistd.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum { MAX_DIGITS = 3 };

static const char SCHEMES[] = "rtsp,rtsps,rtmp,rtmps,rtp,srt,udp,tcp,tls,http,https,ftp,sftp,file";
/* What cameras call their streams, and the parameters that choose among them. */
static const char PATH_WORDS[] =
    "av,axis,amp,bin,cam,camera,cgi,ch,channel,channels,feed,h,hls,index,isapi,jpg,live,m,main,"
    "media,mjpeg,mjpg,mp,mpd,onvif,playlist,preview,profile,realmonitor,sdp,stream,streaming,sub,"
    "u,video,videostream";
static const char KEYS[] = "camera,channel,fps,stream,subtype";
static const char RECORDINGS[] = "mp4,m4v,mkv,mov,avi,webm,ts";
static const char FILES[] =
    "mp4,m4v,mkv,mov,avi,webm,ts,mts,y4m,nut,png,jpg,jpeg,bmp,tif,tiff,csv,jsonl,model";

bool pf_is_address(const char *text)
{
    const bool has_parameter =
        strchr(text, '=') && (strpbrk(text, "?&:;") || isdigit((unsigned char)*text));
    /* Names such as holiday@2x.mp4 are common, and a password would follow a colon. */
    const bool has_login = strchr(text, '@') && (strchr(text, ':') || !av_match_ext(text, FILES));
    return (strstr(text, ":/") || strstr(text, ":\\") || has_login || has_parameter) &&
           access(text, F_OK);
}

/* `list` is words joined by commas. */
static bool is_one_of(const char *word, size_t length, const char *list)
{
    while (*list) {
        const size_t own = strcspn(list, ",");
        if (own == length && !av_strncasecmp(word, list, length))
            return true;
        list += own + (list[own] == ',');
    }
    return false;
}

static bool is_harmless_name(const char *text, size_t length)
{
    for (const char *end = text + length; text < end;) {
        const size_t letters = strspn(text, LETTERS), digits = strspn(text, DIGITS);
        if (letters ? !is_one_of(text, letters, PATH_WORDS)
                    : digits > MAX_DIGITS || (!digits && !strchr("._-", *text)))
            return false;
        text += letters + digits ? letters + digits : 1;
    }
    return true;
}

static bool is_recording_name(const char *text, size_t length)
{
    const char *dot = memchr(text, '.', length);
    return dot && strspn(text, LETTERS DIGITS "._-") == length &&
           is_one_of(dot + 1, (size_t)(text + length - dot - 1), RECORDINGS);
}

static bool is_harmless_parameter(const char *text, size_t length)
{
    const size_t key = strspn(text, LETTERS);
    return text[key] == '=' && is_one_of(text, key, KEYS) && length - key - 1 <= MAX_DIGITS &&
           strspn(text + key + 1, DIGITS) == length - key - 1;
}

/* A port is all that may follow the colon: "user:password" with its @host forgotten is no host. */
static bool is_host(const char *text, size_t length)
{
    const size_t name = *text == '[' ? 1 + strspn(text + 1, DIGITS "abcdefABCDEF:.]")
                                     : strspn(text, LETTERS DIGITS "._-");
    const size_t port = text[name] == ':' ? 1 + strspn(text + name + 1, DIGITS) : 0;
    return name + port == length && port <= 1 + 5;
}

/* A secret may hold any separator, so the first one ends the path, or the query. */
static void add_path_and_query(AVBPrint *out, const char *text)
{
    for (bool in_query = false; *text;) {
        const char separator = *text++;
        in_query |= separator != '/';
        const size_t length = strcspn(text, in_query ? "&" : "/?");
        const bool safe = in_query
                              ? is_harmless_parameter(text, length)
                              : is_harmless_name(text, length) || is_recording_name(text, length);
        av_bprintf(out, "%c%.*s", separator, safe ? (int)length : 1, safe ? text : "*");
        if (!safe)
            return;
        text += length;
    }
}

char *pf_redact(const char *address)
{
    AVBPrint out;
    av_bprint_init(&out, 0, AV_BPRINT_SIZE_UNLIMITED);
    size_t scheme = strspn(address, LETTERS);
    const size_t marks = strspn(address + scheme, ":/\\");
    scheme = marks && is_one_of(address, scheme, SCHEMES) ? scheme + marks : 0;
    av_bprintf(&out, "%.*s", (int)scheme, address);

    const char *host = address + scheme, *at = strrchr(host, '@');
    const char *path = host + strcspn(host, "/?#");
    if (at && at < path) {
        av_bprintf(&out, "*@");
        host = at + 1;
    }
    /* A later @ may end a password with a slash in it, or lie within one that is a parameter. */
    const bool ambiguous = at && at > path, numeric = host + strspn(host, DIGITS ".:") == path &&
                                                      memchr(host, '.', (size_t)(path - host));
    if (!is_host(host, (size_t)(path - host)) || (ambiguous && !numeric)) {
        av_bprintf(&out, "*");
    } else {
        av_bprintf(&out, "%.*s", (int)(path - host), host);
        add_path_and_query(&out, ambiguous ? "/*" : path);
    }
    char *text;
    return av_bprint_finalize(&out, &text) < 0 ? NULL : text;
}
