#!/usr/bin/env bash
# Lost data, recorded and live: it is said, and raises no event.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

TEXTURE='noise=alls=40:all_seed=1'

# lose FILE KEY-FRAME: drops seven transport packets from the middle of that key frame, from 1.
lose() {
    local size position
    read -r size position < <(ffprobe -v error -show_entries packet=size,pos,flags -of csv=p=0 "$1" |
        grep K | sed -n "$2s/,/ /gp" | cut -d' ' -f 1,2)
    position=$(((position + size / 2) / 188 * 188))
    head -c $position "$1"
    tail -c +$((position + 7 * 188 + 1)) "$1"
}

test_damage_lasts_until_the_next_key_frame() {
    local codec
    for codec in libx264 'libx265 -x265-params log-level=0:open-gop=0' 'mpeg2video -q:v 2'; do
        # shellcheck disable=SC2086
        film clean.ts 8 5 7 "$TEXTURE" -c:v $codec
        lose clean.ts 4 >lossy.ts
        run lossy.ts --train 50 --events e.jsonl --stats s.jsonl --quiet --force
        says 'left 2[5-9] masks empty'
        events_are e.jsonl 5 7
        lines_hold '(.[75:100] | all(.damaged)) and (.[:120] | all(.foreground < 0.01)) and (.[102:] | all(.damaged | not))' s.jsonl
    done
}

test_an_event_goes_on_through_damage() {
    film clean.ts 9 3 8 "$TEXTURE" -g 50
    lose clean.ts 3 >lossy.ts
    run lossy.ts --train 50 --events e.jsonl
    events_are e.jsonl 3 8
}

test_a_packet_that_a_camera_drops_is_noticed() {
    film served.h264 20 99 99 "$TEXTURE" -g 100
    serve rtsp --skip 30
    run "rtsp://$host/cam" --train 10 --duration 6 --stats s.jsonl
    says 'damaged'
    lines_hold 'any(.damaged) and (.[-1].damaged | not)' s.jsonl
}

make_jpegs() {
    mkdir j
    film c.mkv 4 9 9 "$TEXTURE" -qp 0 # lossless, or the encoder's first frames differ from the rest
    ff -i c.mkv -q:v 3 j/%03d.jpg
}
halve() { for file; do truncate -s $(($(stat -c %s "$file") / 2)) "$file"; done; }

test_cut_jpegs_are_damage_in_a_folder_and_in_a_stream() {
    make_jpegs
    halve j/06?.jpg
    run j --events e.jsonl --event-area 1 --quiet
    says '06..jpg: damaged'
    says 'left 10 masks empty'
    is_empty e.jsonl
    serve http
    run "http://$host/mjpeg/25/j" --train 10 --duration 3.5 --events e.jsonl --event-area 1 --force
    says 'damaged'
    is_empty e.jsonl
}

test_a_camera_whose_every_jpeg_is_faulty_still_works() {
    mkdir j
    film c.mkv 8 5 7
    ff -i c.mkv -q:v 3 j/%03d.jpg
    truncate -s -2 j/*.jpg
    run j --events e.jsonl
    says 'used as they are'
    events_are e.jsonl 5 7
}

test_a_file_that_ends_early_says_so() {
    local name
    film c.mkv 10 1 9 "$TEXTURE"
    ff -i c.mkv -f lavfi -i sine=d=14 -c:v copy -c:a aac whole.mkv -c:v copy -movflags faststart whole.mp4 -c:v mpeg4 whole.avi
    for name in whole.*; do
        run "$name" --quiet
        is_empty err
        halve "$name"
        run "$name" --quiet
        says "$name: it is cut short, and ends at"
    done
}

run_tests
