io_dependencies = [core_dep, dependency('jansson', version: '>= 2.8', include_type: 'system'),
                   dependency('libtiff-4', include_type: 'system')]
foreach name : ['avformat', 'avcodec', 'avfilter', 'avutil', 'swscale']
    io_dependencies += dependency('lib' + name, include_type: 'system')
endforeach

io_sources = files(
    'complaints.c',
    'file.c',
    'image.c',
    'listing.c',
    'log.c',
    'model_file.c',
    'packets.c',
    'paths.c',
    'scaler.c',
    'secrets.c',
    'clips/clip_file.c',
    'clips/clips.c',
    'clips/container.c',
    'clips/encoder.c',
    'clips/heat_map.c',
    'clips/page.c',
    'clips/reel.c',
    'eval/dataset.c',
    'eval/report.c',
    'eval/score.c',
    'eval/script.c',
    'input/autorotate.c',
    'input/byte_input.c',
    'input/camera.c',
    'input/capture.c',
    'input/choose.c',
    'input/connection.c',
    'input/decoder.c',
    'input/demo_scene.c',
    'input/demo_source.c',
    'input/demuxer.c',
    'input/file_list.c',
    'input/image_source.c',
    'input/library_frame.c',
    'input/media_source.c',
    'input/parts_source.c',
    'input/playlist.c',
    'input/range_map.c',
    'input/seam.c',
    'input/skimmer.c',
    'input/source.c',
    'input/tap.c',
    'input/tiff_source.c',
    'input/timeline.c',
    'input/tls_relay.c',
    'output/activity.c',
    'output/compose.c',
    'output/muxer.c',
    'output/records.c',
    'output/video_format.c',
    'output/video_sink.c',
)
foreach name, file : {'page_style.h': 'clips/page.css', 'page_script.h': 'clips/page.js'}
    io_sources += custom_target(input: file, output: name, capture: true,
        command: [find_program('../scripts/quote'), '@INPUT@'])
endforeach

io_dep = declare_dependency(
    link_with: static_library('io', io_sources, include_directories: root,
        dependencies: io_dependencies),
    include_directories: root,
    dependencies: io_dependencies)
