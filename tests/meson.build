cmocka = dependency('cmocka', include_type: 'system')
test_env = environment({
    'CMOCKA_MESSAGE_OUTPUT': 'TAP',
    'PF_TEST_DATA': meson.current_source_dir() / 'data',
})

foreach name : ['groups', 'grid', 'fista', 'kernels', 'scenes', 'separator']
    test(name,
        executable('test_' + name, 'unit' / name + '.c',
            include_directories: core_private,
            link_args: name == 'separator' ? '-Wl,--wrap=calloc' : [],
            dependencies: [core_dep, cmocka]),
        env: test_env, protocol: 'tap', suite: 'unit', timeout: 600)
endforeach

executable('bench_prox', 'bench/prox_grid.c', dependencies: [libproxflow_dep, libm])
