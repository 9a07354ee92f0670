/* Reads a grey picture through the ffmpeg program. */
#include "picture.h"

#include <sys/wait.h>
#include <unistd.h>

#include "common.h"

static _Noreturn void fail(const char *path, const char *why)
{
    fprintf(stderr, "%s: %s\n", path, why);
    exit(1);
}

/* No shell is involved, so the name needs no quoting. */
static FILE *start_ffmpeg(const char *path)
{
    int ends[2];
    char url[4200];
    snprintf(url, sizeof url, "file:%s", path);
    if (pipe(ends))
        return NULL;
    if (!fork()) {
        dup2(ends[1], STDOUT_FILENO);
        execlp("ffmpeg", "ffmpeg", "-nostdin", "-v", "quiet", "-i", url, "-frames:v", "1",
               "-pix_fmt", "gray", "-c:v", "pgm", "-f", "image2pipe", "-", (char *)NULL);
        _exit(1);
    }
    close(ends[1]);
    return fdopen(ends[0], "rb");
}

picture read_picture(const char *path)
{
    FILE *pgm = start_ffmpeg(path);
    char magic[8], size[32], depth[8], *end;
    if (!pgm || !fgets(magic, sizeof magic, pgm) || !fgets(size, sizeof size, pgm) ||
        !fgets(depth, sizeof depth, pgm))
        fail(path, "ffmpeg cannot read it as a picture, or is not installed");
    picture image = {.width = (int)strtol(size, &end, 10)};
    image.height = (int)strtol(end, NULL, 10);
    const size_t count = (size_t)image.width * (size_t)image.height;
    image.pixels = zeros(count);
    for (size_t i = 0; i < count; i++)
        image.pixels[i] = getc(pgm) / 255.0;
    fclose(pgm);
    wait(NULL);
    return image;
}

void write_pgm(const char *path, const picture *image)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        fail(path, "cannot create it");
    fprintf(file, "P5\n%d %d\n255\n", image->width, image->height);
    for (int i = 0; i < image->width * image->height; i++)
        putc((int)lrint(255 * image->pixels[i]), file);
    if (fclose(file))
        fail(path, "cannot write it");
}
