/* Sets up signals and libraries, and runs the command that was asked for. */
#include <cblas.h>
#include <libavutil/cpu.h>
#include <proxflow/status.h>
#include <signal.h>

#include "app/cli/help.h"
#include "app/commands.h"
#include "app/input_file.h"
#include "io/complaints.h"
#include "io/input/v4l2/camera.h"
#include "io/log.h"

static atomic_bool stop;

static void request_stop(int signal)
{
    (void)signal;
    stop = true;
}

/* A closed pipe and a file-size limit become write errors, which name the output. */
static void handle_signals(void)
{
    const struct sigaction ask = {.sa_handler = request_stop}, ignore = {.sa_handler = SIG_IGN};
    struct sigaction hang_up;
    sigaction(SIGINT, &ask, NULL);
    sigaction(SIGTERM, &ask, NULL);
    if (!sigaction(SIGHUP, NULL, &hang_up) && hang_up.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &ask, NULL);
    sigaction(SIGPIPE, &ignore, NULL);
    sigaction(SIGXFSZ, &ignore, NULL);
}

/* Only some builds of OpenBLAS have this. They start a thread for each core as they load. */
int blas_thread_shutdown_(void) __attribute__((weak));

/* Its rounding would depend on its thread count, and masks must not. */
static void confine_openblas(void)
{
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
}

static int print_information(const pf_options *options)
{
    if (options->version)
        printf("proxflow %s\n", pf_version());
    else if (options->help_all || (options->help && options->command))
        pf_print_full_help(stdout, options->command ? options->command : ~0);
    else if (options->help)
        pf_print_short_help(stdout);
    else if (!pf_list_cameras(stdout))
        pf_say("no camera was found");
    return fflush(stdout) ? -pf_fail("stdout: cannot write: %s", strerror(errno)) : 0;
}

static int run_named_input(pf_options options)
{
    char *name = pf_read_input_name(options.input_file);
    if (!name)
        return PF_EXIT_FAILURE;
    pf_hide_secrets_in(1, &name);
    options.operands = &name;
    options.operand_count = 1;
    const int code = pf_run(&options, &stop);
    av_free(name);
    return code;
}

int main(int argc, char **argv)
{
    pf_options options;
    if (argc < 2) {
        pf_print_short_help(stderr);
        return PF_EXIT_USAGE;
    }
    pf_hide_secrets_in(argc - 1, argv + 1);
    if (pf_parse_options(&options, argc, argv) < 0)
        return PF_EXIT_USAGE;
    if (options.help || options.help_all || options.version || options.command == PF_CAMERAS)
        return print_information(&options);

    handle_signals();
    pf_capture_ffmpeg_log();
    confine_openblas();
    if (!options.threads)
        options.threads = av_clip(av_cpu_count(), 1, 8);
    if (options.input_file)
        return run_named_input(options);
    if (options.command == PF_MERGE)
        return pf_merge(&options, &stop);
    return options.command == PF_RUN ? pf_run(&options, &stop) : pf_eval(&options, &stop);
}
