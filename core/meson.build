core_public = include_directories('include')
core_private = include_directories('.', 'include')
core_dependencies = [libm, threads, openblas]

core_sources = files(
    'flow/builders.c',
    'flow/general_prox.c',
    'flow/grid_prox.c',
    'flow/project.c',
    'flow/structure.c',
    'solver/fista.c',
    'solver/frame.c',
    'solver/lasso.c',
    'util/arena.c',
    'util/pool.c',
    'util/status.c',
)

# The application and the unit tests link these objects directly, so the installed program needs
# no library path and the tests reach names that the shared library hides.
core = static_library('proxflow-core', core_sources,
    c_args: '-DPF_VERSION="@0@"'.format(meson.project_version()),
    include_directories: core_private,
    dependencies: core_dependencies,
    gnu_symbol_visibility: 'hidden',
    pic: true)
core_dep = declare_dependency(link_with: core, include_directories: core_public,
    dependencies: core_dependencies)

libproxflow = library('proxflow',
    objects: core.extract_all_objects(recursive: true),
    dependencies: core_dependencies,
    version: meson.project_version(),
    install: true)
libproxflow_dep = declare_dependency(link_with: libproxflow, include_directories: core_public)

install_subdir('include/proxflow', install_dir: get_option('includedir'))
import('pkgconfig').generate(libproxflow,
    description: 'Structured sparsity by network flows, and background subtraction built on it')
