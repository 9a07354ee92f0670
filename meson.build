project('proxflow', 'c',
    version: '1.1.0',
    license: 'MIT',
    meson_version: '>= 0.63',
    default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'b_ndebug=if-release'])

cc = meson.get_compiler('c')
add_project_arguments(
    '-D_GNU_SOURCE',
    '-DPF_VERSION="@0@"'.format(meson.project_version()),
    '-Wconversion', '-Wshadow', '-Wvla', '-Wmissing-prototypes',
    # A fused multiply-add rounds differently, and masks must not depend on the kernels in use.
    '-ffp-contract=off',
    '-fno-math-errno',
    language: 'c')

libm = cc.find_library('m', required: false)
threads = dependency('threads')
openblas = dependency('openblas', include_type: 'system')

subdir('core')
if get_option('python')
    subdir('python')
    subdir_done()
endif
if get_option('app')
    root = include_directories('.')
    subdir('io')
    subdir('ui')
    subdir('app')
    proxflow = executable('proxflow', app_sources, dependencies: [io_dep, ui_dep], install: true)
    subdir('docs/figures')
endif
if get_option('examples')
    subdir('examples')
endif
subdir('tests')
