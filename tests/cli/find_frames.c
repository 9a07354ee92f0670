/* Usage: find_frames WIDTH HEIGHT CLIP WHOLE. Prints the first and last of the whole's raw grey
 * frames that the clip holds. Fails unless each of its frames is that one, but for a codec's loss.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_BYTES = 1 << 24 };
/* A frame matches if fewer pixels than this differ by more than these levels. */
enum { MAX_PIXELS = 20, LEVELS = 40 };

static uint8_t clip[MAX_BYTES], whole[MAX_BYTES];

static size_t read_file(const char *path, uint8_t *bytes)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return 0;
    const size_t size = fread(bytes, 1, MAX_BYTES, file);
    fclose(file);
    return size;
}

static int frames_match(const uint8_t *a, const uint8_t *b, size_t size)
{
    int differing = 0;
    for (size_t i = 0; i < size; i++)
        differing += abs(a[i] - b[i]) > LEVELS;
    return differing < MAX_PIXELS;
}

int main(int argc, char **argv)
{
    const size_t size = argc == 5 ? strtoul(argv[1], NULL, 10) * strtoul(argv[2], NULL, 10) : 0;
    if (!size)
        return 2;
    const size_t count = read_file(argv[3], clip) / size, total = read_file(argv[4], whole) / size;
    for (size_t first = 0; count && first + count <= total; first++) {
        size_t i = 0;
        while (i < count && frames_match(clip + i * size, whole + (first + i) * size, size))
            i++;
        if (i == count)
            return printf("%zu %zu\n", first, first + count - 1) < 0;
    }
    fputs("the clip is not a run of the whole's frames\n", stderr);
    return 1;
}
