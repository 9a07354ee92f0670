/* Reads raw RGB frames from stdin, and writes a raw mask for each to stdout:
 *
 *     ffmpeg -i clip.mp4 -s 320x240 -f rawvideo -pix_fmt rgb24 - | separate 320 240 |
 *         ffplay -f rawvideo -pixel_format gray -video_size 320x240 -
 *
 * Build with: cc separate.c $(pkg-config --cflags --libs proxflow) */
#include <proxflow/proxflow.h>
#include <stdio.h>
#include <stdlib.h>

static const double FRAME_INTERVAL = 1.0 / 25;

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: separate WIDTH HEIGHT <frames.rgb >masks.gray\n", stderr);
        return 2;
    }
    const int width = (int)strtol(argv[1], NULL, 10), height = (int)strtol(argv[2], NULL, 10);
    pf_separator_settings settings;
    pf_separator_defaults(&settings, PF_PRESET_DEFAULT);
    pf_separator *separator;
    pf_status status = pf_separator_create(&separator, width, height, 3, &settings);

    const size_t pixels = status ? 1 : (size_t)width * (size_t)height;
    uint8_t *frame = malloc(3 * pixels), *mask = malloc(pixels);
    if (!frame || !mask)
        status = PF_ERR_MEMORY;
    /* The first settings.train masks are empty, while the background is learned. */
    while (!status && !ferror(stdout) && fread(frame, 3 * pixels, 1, stdin)) {
        status =
            pf_separator_process(separator, frame, 3L * width, FRAME_INTERVAL, mask, width, NULL);
        fwrite(mask, pixels, !status, stdout);
    }
    if (status)
        fprintf(stderr, "separate: %s\n", pf_status_text(status));
    pf_separator_destroy(separator);
    free(frame);
    free(mask);
    return status || fflush(stdout) || ferror(stdout);
}
