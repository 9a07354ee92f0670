option_sources = files('cli/help.c', 'cli/option_table.c', 'cli/options.c')
app_sources = option_sources + files(
    'background_image.c',
    'cmd_eval.c',
    'cmd_merge.c',
    'cmd_run.c',
    'event_outputs.c',
    'input_file.c',
    'item.c',
    'job.c',
    'job_settings.c',
    'main.c',
    'objects.c',
    'output_checks.c',
    'outputs.c',
    'pipeline.c',
    'progress_stats.c',
    'queue.c',
    'read_ahead.c',
    'reading.c',
    'region.c',
    'separating.c',
    'skimming.c', 'summary.c',
    'tracking.c',
    'upscale.c',
    has_window ? ['player/controls.c', 'player/history.c', 'player/playback.c', 'player/player.c']
               : 'player/none.c',
)

manual = executable('manual', 'cli/manual.c', option_sources, dependencies: io_dep)
custom_target(output: 'proxflow.1', command: [manual, 'man'], capture: true,
    install: true, install_dir: get_option('mandir') / 'man1')
custom_target(output: 'proxflow', command: [manual, 'completion'], capture: true,
    install: true, install_dir: get_option('datadir') / 'bash-completion/completions')
configure_file(input: 'proxflow@.service.in', output: 'proxflow@.service',
    configuration: {'bindir': get_option('prefix') / get_option('bindir')},
    install_dir: 'lib/systemd/system')
