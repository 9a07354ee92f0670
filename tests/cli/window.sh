#!/usr/bin/env bash
# The real window under Xvfb: keys go in, and the screen is read back.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

start_display() {
    Xvfb -displayfd 3 -screen 0 1024x768x24 -nolisten tcp -noreset 3>display 2>/dev/null &
    display=$!
    eventually has_lines display 1
    DISPLAY=:$(cat display)
    # Mesa and Xlib keep memory to the end by design, and the software renderer needs neither.
    export DISPLAY SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0 ASAN_OPTIONS=detect_leaks=0
}

# Sets `window`, and puts it at the top left.
find_window() {
    eventually xdotool search --onlyvisible --name "^proxflow: $1" >id
    window=$(tail -n 1 id)
    xdotool windowmove "$window" 0 0 mousemove 900 700 windowfocus --sync "$window"
}

# Plays a recording that outlasts any test, and sets `pid`. The window is 800x528: four panels of
# 400x240, the caption and the timeline.
open_window() {
    start_display
    ff -stream_loop 300 -i "$CLIP" -c copy long.mp4
    "$PROXFLOW" run long.mp4 --size 400x240 --threads 1 --train 60 "$@" --stats s.jsonl 2>err &
    pid=$!
    find_window long
}

press() { xdotool key "$@"; }
# screen W:H:X:Y [FILTER]: that part of the screen, as grey bytes.
screen() { ff -f x11grab -draw_mouse 0 -video_size 1024x768 -i "$DISPLAY" -frames:v 1 -vf "crop=$1,${2:-null}" -f rawvideo -pix_fmt gray -; }
look() { screen "$@" | cksum; }
looks_like() { [[ $(look "$1") == "$2" ]]; }
changes_from() { ! looks_like "$@"; }
# share W:H:X:Y LOW HIGH FROM TO: between FROM and TO percent of the part lies between the levels.
share() { screen "$1" | od -An -vtu1 -w1 | awk "\$1 >= $2 && \$1 <= $3 { n++ } END { exit 100 * n / NR < $4 || 100 * n / NR > $5 }"; }
shows_a_mask() { share "$1" 0 0 80 99.5 && share "$1" 255 255 0.5 20; }
shows_a_picture() { share "$1" 30 250 85 100; }

INPUT=400:210:0:30 BACKGROUND=400:210:400:30 MASK=400:210:0:270 OVERLAY=400:210:400:270
WHOLE=800:450:0:30 CAPTION=800:24:0:480

is_paused() { [[ $(xdotool getwindowname "$window") == *'(paused)' ]]; }
pause() {
    eventually has_lines s.jsonl 5
    press space
    eventually is_paused
}

# The picture comes back as it was only if no frame has been played meanwhile.
show_and_hide_help() {
    local before
    before=$(look $WHOLE)
    press h
    eventually changes_from $WHOLE "$before"
    press h
    eventually looks_like $WHOLE "$before"
}

test_the_four_views_show_together_and_one_at_a_time() {
    open_window
    pause
    shows_a_picture $INPUT
    shows_a_picture $BACKGROUND
    shows_a_mask $MASK
    shows_a_picture $OVERLAY
    equal "$(for part in $INPUT $BACKGROUND $OVERLAY; do look "$part"; done | sort -u | wc -l)" 3
    share $CAPTION 150 255 1 30
    local together
    together=$(look $WHOLE)
    press 3
    eventually shows_a_mask $WHOLE
    press v
    eventually shows_a_picture $WHOLE
    press v
    eventually looks_like $WHOLE "$together"
    press h
    eventually changes_from $WHOLE "$together"
    press h
    eventually looks_like $WHOLE "$together"
    xdotool windowsize "$window" 400 288
    eventually shows_a_mask 200:90:0:150
}

test_pause_holds_and_step_gives_one_frame() {
    open_window
    pause
    local held frames
    held=$(look $INPUT) frames=$(wc -l <s.jsonl)
    show_and_hide_help
    looks_like $INPUT "$held"
    press period
    eventually changes_from $INPUT "$held"
    eventually has_lines s.jsonl $((frames + 1))
    show_and_hide_help
    equal "$(wc -l <s.jsonl)" $((frames + 1))
    press space
    eventually has_lines s.jsonl $((frames + 10))
}

test_sensitivity_and_groups_change_the_paused_mask() {
    open_window --raw
    pause
    local mask caption input key
    input=$(look $INPUT)
    for key in g 'Up Up Up Up Up Up' 'Down Down Down Down Down Down Down Down Down'; do
        mask=$(look $MASK) caption=$(look $CAPTION)
        # shellcheck disable=SC2086
        press $key
        eventually changes_from $MASK "$mask"
        eventually changes_from $CAPTION "$caption"
    done
    looks_like $INPUT "$input"
}

test_relearn_snapshot_and_quit() {
    open_window --mask m.mp4 --save-model model
    pause
    press s s
    eventually says 'saved proxflow-0002.png'
    cmp <(grey proxflow-0001.png -vf crop=$MASK) <(screen $MASK)
    press r period
    eventually share $MASK 0 0 100 100
    press space
    eventually grep -q '"learning": true' s.jsonl
    eventually shows_a_mask $MASK
    press q
    eventually has_ended "$pid"
    wait "$pid"
    equal "$(frames_in m.mp4)" "$(wc -l <s.jsonl)"
    [[ -s model ]]
}

test_a_file_plays_no_faster_than_its_rate_and_then_ends() {
    local start=$SECONDS
    start_display
    run "$CLIP" --stats s.jsonl
    at_least $((SECONDS - start)) 5
    equal "$(wc -l <s.jsonl)" "$FRAMES"
}

# Nothing reads the masks, so the thread that separates is stuck once the pipe is full.
test_the_window_answers_while_the_pipeline_is_blocked() {
    mkfifo m.nut
    exec 3<>m.nut
    open_window --mask m.nut
    eventually has_lines s.jsonl 2
    eventually share $CAPTION 150 255 1 30
    eventually shows_a_mask $MASK
    press 3
    eventually shows_a_mask $WHOLE
    at_least 3 "$(wc -l <s.jsonl)"
}

test_outputs_are_finished_when_the_display_is_lost() {
    open_window --overlay o.mp4 --save-model model --duration 30
    pause
    kill "$display"
    wait "$pid"
    says 'display was lost'
    equal "$(frames_in o.mp4)" 750
    [[ -s model ]]
}

drag() { xdotool mousemove "$2" "$3" mousedown "$1" mousemove "$4" "$5" mouseup "$1"; }

test_a_region_is_drawn_saved_and_used_again() {
    open_window
    pause
    drag 1 400 0 599 239
    drag 3 0 240 199 299
    eventually share 190:200:205:30 0 85 100 100
    shows_a_picture 190:170:5:65
    press w
    eventually says 'add --roi proxflow-roi-0001.png'
    press c
    eventually shows_a_picture $INPUT
    run "$CLIP" --roi proxflow-roi-0001.png --mask drawn.mkv
    run "$CLIP" --roi 0,30,100,90 --mask typed.mkv
    same_pixels drawn.mkv typed.mkv
}

# Ten minutes, with a box at 0:20 and at 0:50. The timeline has 4 pixels for 3 seconds.
browse_recording() {
    film a.mp4 30 20 24 scale=200:120,setsar=1
    film b.mp4 30 99 99 scale=200:120,setsar=1
    printf 'file %s.mp4\n' a a b{,,,,,,,,,,,,,,,,,} >list
    ff -f concat -i list -c copy long.mp4
    start_display
    "$PROXFLOW" run long.mp4 --train 50 "$@" 2>err &
    pid=$!
    find_window long
    press space
    eventually is_paused
}
# is_at SECONDS: the timeline's white mark is there, and the window has come to rest.
is_at() { share "6:20:$(($1 * 4 / 3 - 2)):504" 255 255 10 50 && is_paused; }

test_the_timeline_seeks_and_keys_go_from_event_to_event() {
    browse_recording
    press n
    eventually is_at 20
    eventually shows_a_mask $MASK
    press n
    eventually is_at 50
    share 4:3:26:525 200 230 50 100
    xdotool mousemove 400 515 click 1
    eventually is_at 300
    share 200:20:150:504 0 20 100 100
    press bracketright
    eventually is_at 310
    press p
    eventually is_at 50
    press p
    eventually is_at 20
    press n
    eventually is_at 50
}

test_with_outputs_a_seek_loses_no_frame() {
    browse_recording --stats s.jsonl
    xdotool mousemove 80 515 click 1
    eventually is_at 60
    press Home q
    wait "$pid"
    lines_hold 'length > 1490 and all(.frame == (.time * 25 | round))' s.jsonl
}

test_a_dropped_file_opens() {
    browse_recording
    echo words >notes.txt
    "$PF_TOOLS/drop_file" "$window" "file://$PWD/notes.txt"
    eventually says 'notes.txt: '
    is_paused
    cp "$CLIP" 'dropped here.mp4'
    "$PF_TOOLS/drop_file" "$window" "file://$PWD/dropped%20here.mp4"
    wait "$pid"
    says "$FRAMES frames of $SIZE"
}

test_a_display_that_is_not_there_is_no_obstacle() {
    Xvfb -displayfd 3 -nolisten tcp 3>display 2>/dev/null &
    eventually has_lines display 1
    kill $!
    wait $! || true
    DISPLAY=:$(cat display) ASAN_OPTIONS=detect_leaks=0 run "$CLIP" --mask m.mkv
    says 'going on without'
    equal "$(frames_in m.mkv)" "$FRAMES"
}

run_tests
