/* Fuzzes the loading of models. The checksum is mended first, or nothing would get past it. A model
 * that loads must then run. */
#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>
#include <proxflow/separator.h>

#include "fuzz.h"

/* The size of the models in tests/data, which seed the search. */
enum { WIDTH = 24, HEIGHT = 16, ROW = 3 * WIDTH, PRESET_AT = 12 };

static void run(pf_separator *separator)
{
    uint8_t frame[HEIGHT * ROW], mask[HEIGHT * WIDTH];
    for (int t = 0; t < 4; t++) {
        for (int i = 0; i < HEIGHT * ROW; i++)
            frame[i] = (uint8_t)(t < 2 ? 128 + 16 * (i % 3) : i * t);
        if (pf_separator_process(separator, frame, ROW, 0.5, mask, WIDTH, NULL) ||
            pf_separator_background(separator, frame, ROW))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *bytes = malloc(size + 1);
    memcpy(bytes, data, size);
    if (size >= 4)
        AV_WL32(bytes + size - 4,
                ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX, bytes, size - 4));
    pf_separator_settings settings;
    pf_separator_defaults(&settings, size > PRESET_AT && data[PRESET_AT] ? PF_PRESET_PAPER
                                                                         : PF_PRESET_DEFAULT);
    settings.train = 1;
    settings.tolerance *= 5000;
    pf_separator *separator;
    if (!pf_separator_create(&separator, WIDTH, HEIGHT, 3, &settings) &&
        !pf_separator_load(separator, bytes, size))
        run(separator);
    pf_separator_destroy(separator);
    free(bytes);
    return 0;
}
