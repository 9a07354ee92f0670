io_dependencies = [core_dep, dependency('jansson', version: '>= 2.8', include_type: 'system')]
foreach name : ['avformat', 'avcodec', 'avdevice', 'avfilter', 'avutil', 'swscale']
    io_dependencies += dependency('lib' + name, include_type: 'system')
endforeach

io_sources = files(
    'camera.c',
    'compose.c',
    'dataset.c',
    'decoder.c',
    'demo_scene.c',
    'demo_source.c',
    'events.c',
    'feed.c',
    'file.c',
    'image.c',
    'image_source.c',
    'listing.c',
    'log.c',
    'media_source.c',
    'model_file.c',
    'records.c',
    'report.c',
    'scaler.c',
    'score.c',
    'script.c',
    'source.c',
    'timeline.c',
    'upright.c',
    'video_format.c',
    'video_sink.c',
)

io_dep = declare_dependency(
    link_with: static_library('io', io_sources, include_directories: root,
        dependencies: io_dependencies),
    include_directories: root,
    dependencies: io_dependencies)
