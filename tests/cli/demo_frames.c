/* Usage: demo_frames frames|truth COUNT. Writes the demo's raw frames or true masks to stdout. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/demo/demo_scene.h"

int main(int argc, char **argv)
{
    static uint8_t pixels[PF_DEMO_HEIGHT * PF_DEMO_WIDTH * 3];
    if (argc != 3)
        return 2;
    const int is_truth = !strcmp(argv[1], "truth");
    const size_t stride = is_truth ? PF_DEMO_WIDTH : 3 * PF_DEMO_WIDTH;
    for (int index = 0; index < strtol(argv[2], NULL, 10); index++) {
        if (is_truth)
            pf_demo_truth(index, pixels, (ptrdiff_t)stride);
        else
            pf_demo_draw(index, pixels, (ptrdiff_t)stride);
        fwrite(pixels, stride, PF_DEMO_HEIGHT, stdout);
    }
    return fflush(stdout) != 0;
}
