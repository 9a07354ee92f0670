#include <proxflow/separator.h>

#include "app/cli/options.h"

const pf_command pf_command_table[] = {
    {"run", "INPUT",
     "Find the foreground of a video file, a folder or pattern of numbered images, /dev/videoN, a "
     "URL, - (stdin) or demo",
     PF_RUN},
    {"eval", "DIR...", "Score against Wallflower, CDnet or SBI folders, or demo", PF_EVAL},
    {"cameras", "", "List the webcams and their modes", PF_CAMERAS},
    {0},
};

#define AT(field) offsetof(pf_options, field)
#define BOTH (PF_RUN | PF_EVAL)
#define ALL (PF_RUN | PF_EVAL | PF_CAMERAS)
#define YEARS 1e9

// clang-format off
const pf_option pf_option_table[] = {
    {.help = "Outputs"},
    {"mask", "OUT", PF_PATH, AT(mask), PF_RUN, true,
     .help = "Masks: .mkv and %05d.png are exact, .mp4 plays anywhere"},
    {"overlay", "OUT", PF_PATH, AT(overlay), PF_RUN, true,
     .help = "The input with its foreground tinted"},
    {"cutout", "OUT", PF_PATH, AT(cutout), PF_RUN,
     .help = "The foreground alone, with alpha in .mkv, .mov, .webm and .png"},
    {"background", "OUT", PF_PATH, AT(background), PF_RUN,
     .help = "The background of each frame; an image with no %d gets the last"},
    {"events", "OUT", PF_PATH, AT(events), PF_RUN, true,
     .help = "When and where things moved, as .csv or .jsonl"},
    {"event-area", "PIXELS", PF_INTEGER, AT(event_area), PF_RUN, false, NULL, 1, PF_MAX_PIXELS,
     "The least foreground that counts as motion; 0.1% of the frame if not given"},
    {"event-length", "T", PF_TIME, AT(event_length), PF_RUN, false, "0.2", 0, YEARS,
     "Leave out shorter events"},
    {"event-gap", "T", PF_TIME, AT(event_gap), PF_RUN, false, "1", 0, YEARS,
     "The stillness that ends an event"},
    {"stats", "OUT", PF_PATH, AT(stats), PF_RUN,
     .help = "One JSON line for each frame: times, foreground share, solver rounds and gap"},
    {"json", NULL, PF_FLAG, AT(json), PF_EVAL,
     .help = "Print the scores as JSON"},
    {"report", "DIR", PF_PATH, AT(report), PF_EVAL,
     .help = "Draw each scored frame beside its truth, and list the worst"},
    {"force", NULL, PF_FLAG, AT(force), BOTH, true,
     .help = "Overwrite outputs that exist"},
    {"no-window", NULL, PF_FLAG, AT(no_window), BOTH, true,
     .help = "Run flat out, with a progress line"},
    {"quiet", NULL, PF_FLAG, AT(quiet), BOTH,
     .help = "Print no progress and no summary"},

    {.help = "Input"},
    {"start", "T", PF_TIME, AT(start), PF_RUN, false, "0", 0, YEARS,
     "Begin here, in seconds or as H:MM:SS, after warming up on what comes before"},
    {"duration", "T", PF_TIME, AT(duration), PF_RUN, false, NULL, 1e-6, YEARS,
     "Stop after this much of the input"},
    {"roi", "IMAGE|X,Y,W,H", PF_PATH, AT(roi), BOTH, true,
     .help = "Look only where the image is bright, or in the box"},
    {"rate", "FPS", PF_RATE, AT(rate), BOTH, false, NULL, 1e-4, 1e4,
     "Frames a second of a camera, a raw stream or images; images have 25 if not given"},
    {"camera-size", "WxH", PF_SIZE, AT(camera_size), PF_RUN, false, NULL, PF_MIN_SIDE, PF_MAX_SIDE,
     "The size to ask a camera for"},
    {"camera-format", "NAME", PF_TEXT, AT(camera_format), PF_RUN,
     .help = "The format to ask it for; raw if not given, unless MJPEG is faster"},
    {"timeout", "T", PF_TIME, AT(timeout), PF_RUN, false, "10", 0.1, 86400,
     "The silence after which a camera or a stream counts as lost"},
    {"live", NULL, PF_FLAG, AT(live), BOTH,
     .help = "Treat the input as a camera: do not read ahead, and in run drop frames to keep up"},

    {.help = "Model"},
    {"sensitivity", "S", PF_NUMBER, AT(sensitivity), BOTH, true, "1", 0.1, 10,
     "2 finds things half as distinct; 0.5, twice"},
    {"hold", "T", PF_TIME, AT(hold), BOTH, true, "60", 0, PF_MAX_HOLD,
     "Seconds that someone still stays foreground"},
    {"size", "auto|native|WxH", PF_SIZE, AT(size), BOTH, false, "auto", PF_MIN_SIDE, PF_MAX_SIDE,
     "The working size; auto is native up to 960x540 pixels' worth, and scaled down to that above it"},
    {"train", "N", PF_INTEGER, AT(train), BOTH, false, NULL, 1, 1e6,
     "Frames to learn the first background from: 300 of a recording, 50 live, 200 for the paper"},
    {"save-model", "FILE", PF_PATH, AT(save_model), PF_RUN,
     .help = "Keep the background when the run ends"},
    {"load-model", "FILE", PF_PATH, AT(load_model), BOTH,
     .help = "Go on from a saved background; --save-model may name the same file"},
    {"freeze", NULL, PF_FLAG, AT(freeze), BOTH,
     .help = "Do not update the background"},

    {.help = "Solver"},
    {"preset", "default|paper", PF_CHOICE, AT(preset), BOTH, false, "default",
     .help = "paper is the model of Mairal et al. untouched, solved to a gap of 1e-4"},
    {"lambda", "L", PF_NUMBER, AT(lambda), BOTH, false, NULL, 1e-4, 1e4,
     "The penalty, which sensitivity divides: 1, relative to the noise, or 0.14 for the paper"},
    {"no-groups", NULL, PF_FLAG, AT(no_groups), BOTH,
     .help = "Use the l1 penalty alone"},
    {"tol", "GAP", PF_NUMBER, AT(tolerance), BOTH, false, NULL, 1e-15, 1,
     "Solve each full frame to this relative duality gap"},
    {"raw", NULL, PF_FLAG, AT(raw), BOTH,
     .help = "No clean-up: the mask is the support of e"},
    {"threads", "N", PF_INTEGER, AT(threads), BOTH, false, NULL, 1, PF_MAX_THREADS,
     "Cores to use, up to 8 if not given; masks do not depend on it"},
    {"plain-c", NULL, PF_FLAG, AT(plain_c), BOTH,
     .help = "Use no AVX2 or AVX-512 kernels; masks do not depend on it"},

    {.help = "Help"},
    {"help", NULL, PF_FLAG, AT(help), ALL, .help = "The common options"},
    {"help-all", NULL, PF_FLAG, AT(help_all), ALL, true, .help = "Every option"},
    {"version", NULL, PF_FLAG, AT(version), ALL, .help = "The version"},
    {0},
};
// clang-format on
