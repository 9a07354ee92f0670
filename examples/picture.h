/* Grey pictures with values in [0, 1]. */
#ifndef EXAMPLES_PICTURE_H
#define EXAMPLES_PICTURE_H

typedef struct picture {
    int width, height;
    double *pixels;
} picture;

/* Reads whatever the ffmpeg program can. Both stop the program if they fail. */
picture read_picture(const char *path);
void write_pgm(const char *path, const picture *image);

#endif
