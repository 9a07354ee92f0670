executable('stages', 'stages.c', include_directories: core_private,
    dependencies: [io_dep, core_dep], build_by_default: false)
