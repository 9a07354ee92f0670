cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if not cmocka.found()
    subdir_done()
endif

test_env = environment({
    'CMOCKA_MESSAGE_OUTPUT': 'TAP',
    'PF_TEST_DATA': meson.current_source_dir() / 'data',
})

unit_tests = {'groups': [], 'grid': [], 'fista': [], 'kernels': [], 'checkasm': [],
    'states': [], 'scenes': [], 'rules': [],
    'tracker': [], 'visits': [], 'motion': [], 'formats': []}
if cc.has_link_argument('-Wl,--wrap=calloc')
    unit_tests += {'separator': declare_dependency(link_args: '-Wl,--wrap=calloc')}
endif
if get_option('app')
    unit_tests += {'text': io_dep}
endif
foreach name, extra : unit_tests
    test(name,
        executable('test_' + name, 'unit' / name + '.c',
            include_directories: core_private,
            dependencies: [core_dep, cmocka, extra]),
        env: test_env, protocol: 'tap', suite: 'unit', timeout: 600)
endforeach

executable('bench_prox', 'bench/prox_grid.c', dependencies: [libproxflow_dep, libm])

if not get_option('app')
    subdir_done()
endif

# The program again, with its private constants read from the environment.
executable('proxflow-tunable', 'accuracy/tunable.c', 'accuracy/median_baseline.c',
    objects: proxflow.extract_all_objects(recursive: false),
    include_directories: core_private, dependencies: [io_dep, ui_dep],
    link_args: '-Wl,--wrap=pf_separator_create,--wrap=pf_grid_cut_create,--wrap=pf_grid_cut_solve',
    build_by_default: false)

if get_option('fuzz')
    fuzzed = {'model': [], 'script': [], 'names': [], 'tiff': [], 'options': [option_sources, '../app/region.c']}
    foreach name, sources : fuzzed
        executable('fuzz_' + name, 'fuzz' / name + '.c', sources,
            dependencies: io_dep, link_args: '-fsanitize=fuzzer')
    endforeach
endif

# Only `meson test` builds what the command-line tests need, since the clips take the ffmpeg program.
demo_frames = executable('demo_frames', 'cli/demo_frames.c', dependencies: io_dep,
    build_by_default: false)
tools = [
    custom_target(output: 'clips', build_by_default: false,
        command: [find_program('cli/make_clips'), demo_frames, proxflow, '@OUTPUT@']),
    executable('overlap', 'cli/overlap.c', build_by_default: false),
    executable('find_frames', 'cli/find_frames.c', build_by_default: false),
    shared_module('other_tls', 'cli/other_tls.c', override_options: 'b_sanitize=none',
        build_by_default: false),
]
cli_tests = ['scripts', 'usage', 'inputs', 'outputs', 'events', 'recordings', 'damage', 'network', 'clips',
    'clip_matrix', 'merge', 'models', 'faults', 'eval']
if get_option('examples')
    cli_tests += ['examples', 'guides']
endif
if has_window
    cli_tests += 'window'
    tools += executable('drop_file', 'cli/drop_file.c', dependencies: dependency('x11', include_type: 'system'),
        override_options: 'b_sanitize=none', build_by_default: false)
endif
if host_machine.system() == 'linux'
    cli_tests += 'camera'
    tools += shared_module('fake_v4l2', 'cli/fake_v4l2.c', override_options: 'b_sanitize=none',
        build_by_default: false)
endif
rtsp = dependency('gstreamer-rtsp-server-1.0', required: get_option('tests'), include_type: 'system')
if rtsp.found()
    cli_tests += 'streams'
    tools += executable('free_port', 'cli/free_port.c', build_by_default: false)
    tools += executable('rtsp_server', 'cli/rtsp_server.c', dependencies: rtsp,
        override_options: 'b_sanitize=none', build_by_default: false)
endif

test_env.set('PROXFLOW', proxflow.full_path())
test_env.set('PF_TOOLS', meson.current_build_dir())
test_env.set('PF_CLIPS', meson.current_build_dir() / 'clips')
foreach name : cli_tests
    test(name, find_program('cli' / name + '.sh'), depends: tools,
        env: test_env, protocol: 'tap', suite: 'cli', timeout: 900)
endforeach
