/* Fuzzes the reading of TIFF stacks, through the window on deep values. */
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "io/input/images/tiff_source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[32];
    const int file = memfd_create("stack", 0);
    if (write(file, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    pf_source source = {.settings = {.name = path}, .label = path, .rate = {25, 1}};
    AVFrame *frame = av_frame_alloc();
    const bool opened = !pf_tiff_source.open(&source);
    for (int page = 0; opened && page < 4 && pf_tiff_source.read(&source, frame) > 0; page++) {
        pf_range_map_apply(&source.range_map, frame, path);
        av_frame_unref(frame);
    }
    pf_tiff_source.close(&source);
    pf_range_map_free(&source.range_map);
    av_frame_free(&frame);
    close(file);
    return 0;
}
