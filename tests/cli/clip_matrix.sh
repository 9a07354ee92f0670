#!/usr/bin/env bash
# Codecs x containers x ways to start: every clip is decoded, and compared with its input.
# Each input is tried in one of the ways in turn, or with PF_MATRIX=full in all that suit it.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

X264='-c:v libx264 -preset veryfast -crf 16 -sc_threshold 0'
X265='-c:v libx265 -preset ultrafast -crf 16 -x265-params log-level=0:pools=1:scenecut=0'
VPX='-deadline realtime -cpu-used 8 -b:v 1M'
# Name, what becomes of the video, whether it can be joined at any byte, and ffmpeg's options.
INPUTS="\
h264.mp4    copied  file    $X264
h264.mov    copied  file    $X264 -c:a pcm_s16le
h264.mkv    copied  file    $X264 -c:a libopus
h264.flv    copied  file    $X264 -c:a aac
h264.ts     copied  stream  $X264
lpcm.m2ts   copied  file    $X264 -ac 2 -c:a pcm_bluray -mpegts_m2ts_mode 1
h264.avi    copied  file    $X264 -bf 0
bframes.avi encoded file    $X264
raw.h264    copied  file    $X264 -bf 0 -an
braw.h264   encoded file    $X264 -an
hevc.mp4    copied  file    $X265
hevc.mkv    copied  file    $X265 -c:a flac
hevc.ts     copied  stream  $X265 -c:a ac3
mpeg2.ts    copied  stream  -c:v mpeg2video -q:v 2 -bf 2
mpeg2.vob   copied  file    -c:v mpeg2video -q:v 2 -ac 2 -c:a pcm_dvd
mpeg4.mp4   copied  file    -c:v mpeg4 -q:v 2 -bf 2
mpeg4.avi   copied  file    -c:v mpeg4 -q:v 2
mpeg4.ts    copied  stream  -c:v mpeg4 -q:v 2
vp8.webm    copied  file    -c:v libvpx $VPX
vp9.webm    copied  file    -c:v libvpx-vp9 $VPX
av1.mkv     copied  file    -c:v libaom-av1 -usage realtime -cpu-used 8 -crf 10
mjpeg.avi   copied  file    -c:v mjpeg -q:v 2 -ar 8000 -c:a g726
mjpeg.mov   copied  file    -c:v mjpeg -q:v 2 -c:a pcm_mulaw
wmv2.wmv    copied  file    -c:v wmv2 -q:v 2
prores.mov  copied  file    -c:v prores
ffv1.mkv    copied  file    -c:v ffv1
ut.avi      copied  file    -c:v utvideo -pix_fmt yuv422p -an
raw.y4m     encoded file    -an
png.apng    encoded file    -an"

# The box crosses from 2.4 to 3.6 s, so with these margins a clip must hold at least these frames.
FIRST=53 LAST=96
find_clip() { run "$@" --clips c --clip-before 0.4 --clip-after 0.4 --threads 1 --size 80x60; }

# Each of these leaves the input's clip in c/.
from_the_start() { find_clip "$1"; }
from_a_later_time() { find_clip "$1" --start 1.9 --train 10; }
from_a_pipe() { find_clip - < <(cat "$1"); }
with_a_saved_model() { find_clip "$1" --load-model ../model; }
after_another_file() { find_clip ../empty.mkv "$1"; }
from_between_key_frames() {
    tail -c +$(($(stat -c %s "$1") / 12 / 188 * 188 + 1)) "$1" >cut.ts
    find_clip cut.ts
}
as_a_camera() {
    ln -s "$1" live.ts
    serve http
    find_clip "http://$host/paced/6/live.ts" --train 10 --duration 5
}
FILE_WAYS=(from_the_start from_a_later_time from_a_pipe with_a_saved_model after_another_file)

# is_copied CLIP INPUT: it is an unbroken run of the input's frames, with those that it must hold.
is_copied() {
    local clip whole
    clip=$(hashes "$1") whole=$(hashes "$2")
    [[ $whole == *"$clip"* ]] || fail "$1 is not a run of the frames of $2"
    [[ $clip == *"$(sed -n "$((FIRST + 1)),$((LAST + 1))p" <<<"$whole")"* ]] || fail "$1 lacks frames"
}

# is_encoded CLIP INPUT: likewise, but for the loss of encoding.
is_encoded() {
    "$PF_TOOLS/find_frames" 160 120 <(grey "$1") <(grey "$2") >range
    local first last
    read -r first last <range
    at_least "$FIRST" "$first"
    at_least "$last" "$LAST"
}

has_a_second_of_sound() { (($(ff -i "$1" -vn -ac 1 -ar 8000 -f u8 - | wc -c) > 8000)); }

# check_cell NAME FATE WAY OPTIONS
check_cell() (
    echo "$1, $3:"
    mkdir "$1.$3"
    cd "$1.$3"
    "$3" "../$1"
    local clips=(c/event-*.m*)
    equal "${#clips[@]}" 1
    ff -xerror -i "${clips[0]}" -f null - 2>complaints
    is_empty complaints
    "is_$2" "${clips[0]}" "../$1"
    # FFmpeg may write G.726 with times that put it minutes after the video.
    [[ $4 == *-an* || $4 == *g726* ]] || has_a_second_of_sound "${clips[0]}"
)

test_every_clip_decodes_to_its_inputs_frames() {
    local name fate kind options ways way turn=0
    film whole.mkv 6 2.4 3.6 noise=alls=3:allf=t -qp 0
    film empty.mkv 1 9 9 negate
    run whole.mkv --size 80x60 --save-model model
    while read -r name fate kind options; do
        # shellcheck disable=SC2086
        ff -i whole.mkv -f lavfi -i sine=r=48000:d=6 -g 20 $options "$name"
        ways=("${FILE_WAYS[@]}")
        if [[ ${PF_MATRIX:-} != full ]]; then
            ways=("${ways[turn++ % ${#ways[@]}]}")
        fi
        if [[ $kind == stream ]]; then
            ways+=(from_between_key_frames)
        fi
        # A camera takes real time.
        if [[ $kind == stream && (${PF_MATRIX:-} == full || $name == h264.ts) ]]; then
            ways+=(as_a_camera)
        fi
        for way in "${ways[@]}"; do check_cell "$name" "$fate" "$way" "$options" </dev/null; done
    done <<<"$INPUTS"
}

run_tests
