core_public = include_directories('include')
core_private = include_directories('.', 'include')
core_dependencies = [libm, threads, openblas]

core_sources = files(
    'camera/align.c',
    'camera/anchor.c',
    'camera/direct_fit.c',
    'camera/landmarks.c',
    'camera/pyramid.c',
    'camera/warp.c',
    'dsp/dsp.c',
    'flow/builders.c',
    'flow/general_lists.c',
    'flow/general_prox.c',
    'flow/grid_cut.c',
    'flow/grid_prox.c',
    'flow/project.c',
    'flow/squares.c',
    'flow/structure.c',
    'model/absorption.c',
    'model/background.c',
    'model/cleanup.c',
    'model/convert.c',
    'model/exact.c',
    'model/fit.c',
    'model/ghosts.c',
    'model/life.c',
    'model/light.c',
    'model/median.c',
    'model/model.c',
    'model/outlines.c',
    'model/paper.c',
    'model/region.c',
    'model/residuals.c',
    'model/scene.c',
    'model/separator.c',
    'model/serialize.c',
    'model/shadows.c',
    'model/train.c',
    'model/training_frames.c',
    'model/update.c',
    'model/weigh.c',
    'solver/design.c',
    'solver/duality.c',
    'solver/fista.c',
    'solver/fista_loop.c',
    'solver/frame.c',
    'solver/lasso.c',
    'solver/losses.c',
    'track/association.c',
    'track/detections.c',
    'track/events.c',
    'track/motion.c',
    'track/palette.c',
    'track/shape.c',
    'track/track.c',
    'track/tracker.c',
    'track/weather.c',
    'util/arena.c',
    'util/blobs.c',
    'util/homography.c',
    'util/plane.c',
    'util/pool.c',
    'util/status.c',
)

kernel_flags = {'plain': []}
if host_machine.cpu_family() == 'x86_64'
    kernel_flags += {
        'avx2': ['-mavx2'],
        'avx512': ['-mavx512bw', '-mavx512vl', '-mavx512dq', '-mavx512vbmi',
                   '-mprefer-vector-width=512'],
    }
endif
kernels = []
foreach isa, flags : kernel_flags
    # Checks on every access make these loops scalar and fifty times slower. The plain build is the
    # same source, and keeps them.
    if isa != 'plain' and get_option('b_sanitize').contains('address')
        flags += '-fno-sanitize=all'
    endif
    kernels += static_library('kernels-' + isa,
        'dsp/demand.c', 'dsp/evidence.c', 'dsp/fit.c', 'dsp/formats.c', 'dsp/history.c',
        'dsp/learning.c', 'dsp/light.c', 'dsp/masks.c', 'dsp/pixels.c', 'dsp/resample.c',
        'dsp/screen.c',
        c_args: ['-DPF_ISA=' + isa, '-fno-trapping-math', flags,
                 # Jamming an outer loop leaves the inner one scalar.
                 cc.get_supported_arguments('-Wno-pass-failed', '-fno-loop-unroll-and-jam')],
        include_directories: core_private,
        gnu_symbol_visibility: 'hidden',
        # Distributions build at -O2, where gcc leaves these loops scalar.
        override_options: get_option('optimization') in ['0', 'g'] ? [] : ['optimization=3'],
        pic: true).extract_all_objects(recursive: false)
endforeach

# The application and the unit tests link these objects directly, so the installed program needs
# no library path and the tests reach names that the shared library hides.
core = static_library('proxflow-core', core_sources,
    objects: kernels,
    include_directories: core_private,
    dependencies: core_dependencies,
    gnu_symbol_visibility: 'hidden',
    pic: true)
core_dep = declare_dependency(link_with: core, include_directories: core_public,
    dependencies: core_dependencies)

if get_option('python')
    subdir_done()
endif

libproxflow = library('proxflow',
    objects: core.extract_all_objects(recursive: true),
    dependencies: core_dependencies,
    version: meson.project_version(),
    install: true)
libproxflow_dep = declare_dependency(link_with: libproxflow, include_directories: core_public)

install_subdir('include/proxflow', install_dir: get_option('includedir'))
import('pkgconfig').generate(libproxflow,
    description: 'Structured sparsity by network flows, and background subtraction built on it')
