#!/usr/bin/env bash
# Saving and loading the background.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

test_a_resumed_run_gives_the_masks_of_an_unbroken_one() {
    run "$CLIP" --duration 2 --save-model model --mask 1.mkv
    run "$CLIP" --start 2 --duration 1.5 --load-model model --save-model model --mask 2.mkv
    run "$CLIP" --start 3.5 --load-model model --mask 3.mkv
    cmp <(grey 1.mkv && grey 2.mkv && grey 3.mkv) <(grey "$PF_CLIPS/masks.mkv")
    equal "$(echo model*)" model
}

test_a_frozen_background_does_not_change() {
    # The planes start after 712 bytes. Even a frozen model follows the mask and what is alive in it,
    # which take the last 5 bytes of each pixel.
    planes() { tail -c +713 "$1" | head -c -$((5 * 200 * 120 + 4)) || unlike_any; }
    run "$CLIP" --duration 1 --save-model before
    run "$CLIP" --load-model before --freeze --save-model frozen
    run "$CLIP" --load-model before --save-model updated
    cmp <(planes before) <(planes frozen)
    if cmp -s <(planes before) <(planes updated); then fail 'it never changes'; fi
}

test_a_bad_model_is_refused_by_name() {
    poke() { cp model "$1" && printf '%b' "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }
    run "$CLIP" --duration 1 --save-model model
    poke flipped 9000 damage
    poke future 8 '\77'
    head -c 5000 model >short
    refuses 1 'flipped: the model is damaged' run "$CLIP" --load-model flipped --mask m.mkv
    refuses 1 'short: the model is damaged' run "$CLIP" --load-model short
    refuses 1 'future: .* newer' run "$CLIP" --load-model future
    refuses 1 'model: .* another frame size' run demo --load-model model
    refuses 1 'model: .* another preset' run "$CLIP" --load-model model --preset paper
    refuses 1 'gone: cannot read' run "$CLIP" --load-model gone
    absent m.mkv
}

test_a_failed_save_leaves_the_old_model() {
    run "$CLIP" --duration 1 --save-model model
    cp model old
    (ulimit -f 100 && refuses 1 'model: cannot write' run "$CLIP" --load-model model --save-model model)
    cmp model old
    equal "$(echo model*)" model
}

test_a_model_keeps_its_permissions() {
    local mode
    run "$CLIP" --duration 0.2 --train 5 --save-model model
    for mode in 600 664; do
        chmod $mode model
        run "$CLIP" --duration 0.2 --load-model model --save-model model
        equal "$(stat -c %a model)" $mode
    done
}

# The box never moves, so nothing but the picture tells that it is no part of the scene.
test_a_picture_of_the_empty_scene_gives_the_first_frame_a_mask() {
    local options
    film empty.mp4 1 9 9 null -qp 0
    film c.mp4 1 9 9 drawbox=70:20:20:30:0x302018:fill -qp 0
    ff -i empty.mp4 -frames:v 1 empty.png
    ff -i empty.png -s 320x240 -sws_flags neighbor large.bmp
    for options in empty.png large.bmp 'empty.png --live' 'empty.png --freeze --start 0.5'; do
        # shellcheck disable=SC2086
        run c.mp4 --background-from $options --stats - |
            lines_hold 'all((.learning | not) and (.foreground * 160 * 120 - 600 | fabs) < 150)'
    done
}

test_a_picture_that_cannot_be_the_background_is_refused() {
    film c.mp4 1 9 9
    ff -i c.mp4 -frames:v 1 empty.png -frames:v 1 -s 160x90 wide.png
    refuses 1 'wide.png: at 160x90 .* 160x120' run c.mp4 --background-from wide.png
    refuses 1 'gone.png: cannot read' run c.mp4 --background-from gone.png
    refuses 1 'it is an input' run c.mp4 --background-from empty.png --background empty.png --force
    refuses 2 'either' run c.mp4 --background-from empty.png --load-model model
}

# These files are what versions 1 and 2 wrote. They are never to be made again.
test_files_of_earlier_versions_open_whole() {
    local model preset
    ff -f lavfi -i color=0x8090a0:24x16:d=0.04 -vf drawbox=6:4:10:8:red:fill box.png
    for model in "$PF_TEST_DATA"/v{1,2}-{default,paper}.model; do
        preset=$(basename "${model##*-}" .model)
        run box.png --preset "$preset" --load-model "$model" --mask m%d.png --force
        at_least "$(grey m1.png -vf crop=10:8:6:4 | tr -d '\0' | wc -c)" 70
        at_least 110 "$(grey m1.png | tr -d '\0' | wc -c)"
        run box.png --preset "$preset" --load-model "$model" --freeze --save-model new --force
        equal "$(od -An -tu4 -j8 -N4 new | xargs)" 3
        run box.png --preset "$preset" --load-model new --background b.png --force
        equal "$(grey b.png | od -An -vtu1 -w1 | awk '$1 > 126 && $1 < 146' | wc -l)" 384
    done
}

run_tests
