#!/usr/bin/env bash
# Webcams, through the stand-in driver of fake_v4l2.c. tests/kernel/run tries a real one.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

plug_in() {
    printf '#!/bin/sh\nLD_PRELOAD=%q exec %q "$@"\n' "$PF_TOOLS/libfake_v4l2.so" "$PROXFLOW" >with-camera
    chmod +x with-camera
    PROXFLOW=$PWD/with-camera
    export ASAN_OPTIONS=verify_asan_link_order=0
    ff -i "$CLIP" -frames:v 1 -s 320x240 frame.jpg
}

test_cameras_are_listed_with_their_modes() {
    plug_in
    "$PROXFLOW" cameras >err
    says '^/dev/video0  Fake Cam'
    says 'yuyv422 *320x240 *up to 5 '
    says 'mjpeg *320x240 *up to 30 '
    says '^/dev/video3  not permitted'
    lacks video1 err
}

test_a_camera_learns_and_then_finds_motion() {
    plug_in
    "$PROXFLOW" run /dev/video0 --train 30 --stats s.jsonl --mask m.mkv 2>err &
    eventually has_lines s.jsonl 60
    stops INT $!
    equal "$(cat mode) $(size_of m.mkv)" 'YUYV 160x120 30 160x120'
    lines_hold '(.[:30] | all(.learning and .foreground == 0)) and (.[30:60] | map(.foreground) | add / length |
        . > 0.03 and . < 0.05)' s.jsonl
}

test_mjpeg_is_preferred_only_where_raw_would_be_slower() {
    chooses() {
        run /dev/video0 --duration 0.2 --camera-size 320x240 "${@:2}"
        equal "$(cat mode)" "$1"
    }
    plug_in
    chooses 'MJPG 320x240 30'
    chooses 'YUYV 320x240 5' --rate 5
    chooses 'MJPG 320x240 10' --rate 10
    chooses 'YUYV 320x240 5' --camera-format yuyv422
}

test_trouble_is_said_plainly() {
    plug_in
    refuses 1 'video7: no such camera' run /dev/video7
    refuses 1 'video1: not a camera that captures' run /dev/video1
    refuses 1 'video2: busy' run /dev/video2
    refuses 1 'video3: not permitted' run /dev/video3
    refuses 1 'no such size and format' run /dev/video0 --camera-size 100x100
}

test_a_camera_can_be_unplugged_and_stopped_while_stalled() {
    plug_in
    "$PROXFLOW" run /dev/video0 --timeout 1000 --stats s.jsonl --save-model model 2>err &
    eventually has_lines s.jsonl 5
    touch unplug
    eventually says reconnecting
    rm unplug
    eventually has_lines s.jsonl 30
    touch stall
    stops TERM $!
    says '1 reconnections'
    [[ -s model ]]
}

# Frames at the camera's own size wait behind a pipe that is read only once its buffers have gone.
test_frames_outlive_an_unplugged_camera() {
    plug_in
    mkfifo o.nut
    exec 3<>o.nut
    "$PROXFLOW" run /dev/video0 --rate 1 --size 80x60 --threads 2 --overlay o.nut --stats s.jsonl 2>err &
    local pid=$!
    eventually has_lines s.jsonl 1
    eventually has_lines sent 4
    touch unplug
    eventually says reconnecting
    cat <&3 >/dev/null &
    rm unplug
    eventually has_lines s.jsonl 5
    stops INT "$pid"
}

run_tests
