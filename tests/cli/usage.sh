#!/usr/bin/env bash
# The command line: help, mistakes, and what a run says.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

test_help_fits_one_screen_and_the_rest_is_one_step_away() {
    "$PROXFLOW" --help >out
    at_least 24 "$(wc -l <out)"
    at_least 80 "$(wc -L <out)"
    grep -q 'proxflow run demo' out
    "$PROXFLOW" eval --help >out
    grep -q -- --report out
    lacks --mask out
    "$PROXFLOW" --version | grep -qx 'proxflow [0-9.]*'
}

test_the_man_page_and_completion_know_every_option() {
    local option
    # shellcheck source=/dev/null
    . "$PF_TOOLS/../app/proxflow"
    complete_words() { COMP_WORDS=(proxflow "$@") COMP_CWORD=$# && _proxflow && printf '%s\n' "${COMPREPLY[@]}"; }
    { complete_words run -- && complete_words eval --; } >completed
    sed 's/\\-/-/g' "$PF_TOOLS/../app/proxflow.1" >page
    "$PROXFLOW" --help-all | grep -o '^  --[a-z-]*' >options
    at_least "$(wc -l <options)" 30
    while read -r option; do
        grep -qx -- "$option" completed
        grep -qF -- "$option\\fR" page
    done <options
    equal "$(complete_words ev)" eval
    equal "$(complete_words run --preset p)" paper
}

test_wrong_usage_is_exit_2_and_one_line() {
    refuses 2 'did you mean --mask?' run demo --maks m.mkv
    refuses 2 'did you mean --sensitivity?' run demo --sens 2
    refuses 2 'did you mean --no-window?' run demo -no-window
    refuses 2 'did you mean run?' rnu demo
    refuses 2 "use 'proxflow run INPUT'" clip.mp4
    refuses 2 'needs an input' run
    refuses 2 "'b' is one argument too many" cameras b
    refuses 2 '--mask needs a value' run demo --mask
    refuses 2 '--mask needs a value' run demo --mask --force
    refuses 2 '--raw takes no value' run demo --raw=1
    refuses 2 "option of 'proxflow eval'" run demo --json
    refuses 2 'default|paper' run demo --preset best
    refuses 2 'whole number from 1 to 64' run demo --threads 1.5
    refuses 2 "not 'nan'" run demo --lambda nan
    refuses 2 "not '-1'" run demo --start -1
    refuses 2 'from 3 to 8192' run demo --size 100000x100000
    refuses 2 'X,Y,W,H' run demo --roi 1,2,3
    refuses 2 'unknown format' run demo --mask m.doc
    refuses 2 'unknown format' run demo --events e.doc
    refuses 2 '%05d' run demo --mask m.png
    refuses 2 'two outputs' run demo --mask m.mkv --overlay ./m.mkv
    refuses 2 'two outputs' run demo --mask - --stats -
    refuses 2 'two outputs' run demo --mask new/%d.png --overlay ./new/../new/%03d.png
    refuses 2 'two outputs' run demo --mask a%d.png --overlay a1%d.png
    refuses 2 'two outputs' run demo --mask %d.png --background 7.png
    ln -s m.mkv dangling.mkv
    refuses 2 'two outputs' run demo --mask m.mkv --overlay dangling.mkv
}

test_a_bad_input_is_exit_1_and_one_line() {
    mkdir bare
    echo words >notes.bin
    refuses 1 'gone.mp4: No such file' run gone.mp4
    refuses 1 'bare: no images' run bare
    refuses 1 'x%05d.png: no images' run x%05d.png
    refuses 1 'notes.bin: not a video' run notes.bin
    refuses 1 'stdin: it is empty' run - </dev/null
    refuses 1 'two?lines' run $'two\nlines'
    refuses 1 'no frame within --start' run "$CLIP" --start 99 --mask m.mkv
    absent m.mkv
}

test_limits_are_refused_at_once() {
    ff -f lavfi -i color=s=8200x16:d=0.1 -c:v ffv1 wide.mkv
    refuses 1 'beyond the limits' run wide.mkv
    refuses 1 'lower --size or --train' run demo --preset paper --size 1920x1080
}

test_a_run_ends_with_a_summary_that_says_how_to_keep_the_result() {
    run "$CLIP" >out
    says "$FRAMES frames of $SIZE"
    says 'add --mask'
    is_empty out
    run "$CLIP" --quiet
    is_empty err
}

test_a_terminal_gets_a_progress_line() {
    script -qfec "'$PROXFLOW' run demo --live --train 2" err >/dev/null &
    eventually says '[0-9] frames, [0-9]* fps, [0-9]*%, [0-9:]* left'
}

run_tests
