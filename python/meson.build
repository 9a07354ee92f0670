python = import('python').find_installation(pure: false)

# The package calls its own copy of the library through ctypes, and so needs no Python headers.
shared_module('proxflow', 'resize.c', 'stop.c',
    objects: core.extract_all_objects(recursive: true),
    include_directories: core_public,
    dependencies: core_dependencies,
    name_suffix: 'so',
    install: true,
    install_dir: python.get_install_dir() / 'proxflow')

python.install_sources(
    'proxflow/__init__.py',
    'proxflow/_frames.py',
    'proxflow/_interrupt.py',
    'proxflow/_library.py',
    'proxflow/_membership.py',
    'proxflow/_options.py',
    'proxflow/_scene.py',
    'proxflow/_value_range.py',
    'proxflow/estimators.py',
    'proxflow/groups.py',
    'proxflow/mog2.py',
    'proxflow/py.typed',
    'proxflow/regression.py',
    'proxflow/sparse.py',
    'proxflow/subtractor.py',
    'proxflow/tracking.py',
    subdir: 'proxflow')
