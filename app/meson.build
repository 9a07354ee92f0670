option_sources = files('help.c', 'option_table.c', 'options.c')
app_sources = option_sources + files(
    'cmd_eval.c',
    'cmd_run.c',
    'enlarger.c',
    'job.c',
    'main.c',
    'meter.c',
    'output_checks.c',
    'outputs.c',
    'pipeline.c',
    'queue.c',
    'region.c',
    has_window ? 'playback.c' : 'playback_none.c',
)

manual = executable('manual', 'manual.c', option_sources, dependencies: io_dep)
custom_target(output: 'proxflow.1', command: [manual, 'man'], capture: true,
    install: true, install_dir: get_option('mandir') / 'man1')
custom_target(output: 'proxflow', command: [manual, 'completion'], capture: true,
    install: true, install_dir: get_option('datadir') / 'bash-completion/completions')
