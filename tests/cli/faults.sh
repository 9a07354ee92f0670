#!/usr/bin/env bash
# Signals, full disks and outputs that would destroy something.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

# Starts a run whose input sends the clip and then stalls. Sets `pid`.
start_stalled() {
    mkfifo pipe
    exec 3<>pipe
    ff -i "$CLIP" -f yuv4mpegpipe - >&3 &
    "$PROXFLOW" run - --stats s.jsonl "$@" <pipe 2>err &
    pid=$!
    eventually has_lines s.jsonl $((FRAMES - 3))
}

leaves_everything_after() {
    start_stalled --mask m.mkv --overlay o.mp4 --events e.csv --save-model model
    stops "$1" "$pid"
    says 'stopped after'
    equal "$(frames_in m.mkv) $(frames_in o.mp4)" "$(wc -l <s.jsonl) $(wc -l <s.jsonl)"
    equal "$(wc -l <e.csv)" 2
    run "$CLIP" --load-model model
}
test_ctrl_c_leaves_everything_while_the_input_is_stalled() { leaves_everything_after INT; }
test_sigterm_leaves_everything_while_the_input_is_stalled() { leaves_everything_after TERM; }

test_one_thread_means_one() {
    start_stalled --threads 1
    equal "$(find "/proc/$pid/task" -mindepth 1 -maxdepth 1 | wc -l)" 1
}

test_a_signal_cuts_a_slow_solver_short() {
    ff -stream_loop 300 -i "$CLIP" -c copy long.mp4
    "$PROXFLOW" run long.mp4 --preset paper --train 40 --tol 1e-9 --mask m.mp4 --stats s.jsonl 2>err &
    eventually has_lines s.jsonl 1
    stops TERM $!
    at_least "$(frames_in m.mp4)" 1
}

is_full() { ! dd if=/dev/zero of=pipe bs=4096 count=1 oflag=nonblock; }

test_a_signal_gives_up_on_a_reader_that_has_stalled() {
    mkfifo pipe
    exec 3<>pipe
    "$PROXFLOW" run "$CLIP" --mask - --overlay o.mp4 --stats s.jsonl >pipe 2>err &
    eventually has_lines s.jsonl 2
    eventually is_full
    local code=0
    stops TERM $! || code=$?
    equal "$code" 1
    says 'stdout: cannot write'
    at_least "$(frames_in o.mp4)" 1
}

test_a_signal_gives_up_on_a_pipe_that_nobody_opens() {
    mkfifo o.nut
    "$PROXFLOW" run "$CLIP" --mask m.mkv --overlay o.nut --save-model model 2>err &
    eventually test -e m.mkv
    local code=0
    stops TERM $! || code=$?
    equal "$code" 1
    says 'o.nut: cannot write: nothing has opened'
    [[ -s model ]]
}

has_opened() { [[ $(readlink "/proc/$1/exe") == "$(realpath "$PROXFLOW")" && $(find "/proc/$1/fd" -lname '*/silent') ]]; }

test_a_signal_before_the_first_frame_is_no_failure() {
    mkfifo silent
    exec 3<>silent
    "$PROXFLOW" run silent --mask m.mkv 2>err 3>&- &
    eventually has_opened $!
    stops TERM $!
    says 'stopped before the first frame'
    absent m.mkv
}

test_what_a_playlist_or_a_folder_holds_is_an_input() {
    local input
    mkdir card
    ff -i "$CLIP" -c copy "card/it's 1.mkv"
    cp "card/it's 1.mkv" before
    printf '%s\n' 'ffconcat version 1.0' "file 'it'\\''s 1.mkv'" >card/list.ffconcat
    printf '%s\n' 'ffconcat version 1.0' 'file card/list.ffconcat' >outer.ffconcat
    printf '%s\r\n' '#EXTM3U' '#EXT-X-TARGETDURATION:6' '#EXTINF:5.6,' "it's 1.mkv" '#EXT-X-ENDLIST' >card/list.m3u8
    for input in card/list.ffconcat outer.ffconcat card/list.m3u8 card; do
        refuses 1 'it is an input' run "$input" --mask "card/it's 1.mkv" --force
    done
    cmp before "card/it's 1.mkv"
}

test_after_sigkill_a_matroska_file_plays_up_to_its_last_seconds() {
    start_stalled --mask m.mkv
    kill -KILL "$pid"
    wait "$pid" || true
    at_least "$(frames_in m.mkv 2>/dev/null)" $((FRAMES - 50))
}

test_a_full_disk_is_exit_1_with_the_outputs_name() {
    local output
    for output in mask=m.mkv overlay=o.mp4 events=e.csv stats=s.jsonl save-model=model background=b.png; do
        ln -s /dev/full "${output#*=}"
        refuses 1 "${output#*=}: cannot write: No space" run "$CLIP" --quiet "--$output"
    done
    (ulimit -f 200 && refuses 1 'big.mkv: cannot write' run "$CLIP" --quiet --overlay big.mkv)
}

test_a_closed_pipe_is_exit_1() {
    local code=0
    run "$CLIP" --mask - | head -c 1 >/dev/null || code=$?
    equal "$code" 1
    says 'stdout: cannot write: Broken pipe'
}

test_an_existing_output_is_kept_unless_forced() {
    mkdir masks
    echo precious | tee m.mkv masks/00007.png model >/dev/null
    refuses 1 'm.mkv: it exists' run "$CLIP" --overlay o.mkv --mask m.mkv
    refuses 1 '00007.png: it exists' run "$CLIP" --mask masks/%05d.png
    refuses 1 'model: it exists' run "$CLIP" --save-model model
    refuses 1 'gone.mp4' run gone.mp4 --mask m.mkv --force
    equal "$(cat m.mkv masks/* model | uniq)" precious
    absent o.mkv
    run "$CLIP" --mask m.mkv --force
    equal "$(frames_in m.mkv)" "$FRAMES"
}

test_an_output_that_is_the_input_is_refused_even_with_force() {
    local path
    cp "$CLIP" in.mp4
    ln -s in.mp4 soft.mp4
    ln in.mp4 hard.mp4
    for path in in.mp4 "$PWD/../${PWD##*/}/in.mp4" soft.mp4 hard.mp4; do
        refuses 1 'it is an input' run in.mp4 --overlay "$path" --force
    done
    refuses 1 'it is an input' run - --save-model soft.mp4 --force <hard.mp4
    cmp in.mp4 "$CLIP"
    mkdir stills
    ff -i in.mp4 -frames:v 3 stills/%d.png
    refuses 1 'it is an input' run stills --mask ./stills/%d.png --force
    mkdir links
    ln -s ../stills/3.png links/1.png
    refuses 1 'it is an input' run links --mask stills/%d.png --force
    refuses 1 'it is an input' run stills --background stills/2.png --force
    refuses 1 'it is an input' run in.mp4 --roi stills/1.png --background stills/1.png --force
}

test_outputs_are_checked_before_the_work() {
    mkdir folder.mkv
    mkfifo silent
    refuses 1 'no/m.mkv: cannot write' run silent --mask no/m.mkv
    refuses 1 'no/model: cannot write' run silent --save-model no/model
    refuses 1 'Is a directory' run silent --mask folder.mkv --force
}

run_tests
