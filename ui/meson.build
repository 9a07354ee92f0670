ui_sources = files('progress.c')
ui_dependencies = []
has_window = true
foreach name : ['sdl2', 'SDL2_ttf', 'fontconfig']
    found = dependency(name, required: get_option('window'), include_type: 'system')
    has_window = has_window and found.found()
    ui_dependencies += found
endforeach
if has_window
    ui_sources += files('display_guard.c', 'text.c', 'timeline.c', 'views.c', 'window.c')
    ui_dependencies += dependency('dl')
endif

ui_dep = declare_dependency(link_with: static_library('ui', ui_sources, include_directories: root,
    dependencies: [libm, ui_dependencies]))
