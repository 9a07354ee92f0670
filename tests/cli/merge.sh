#!/usr/bin/env bash
# Work that is split into parts, and merged.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

# event START END [INPUT]
event() {
    jq -nc --arg input "${3:-a.mp4}" "{start: $1, \"end\": $2, peak_area: $2, x: ($1 | floor), y: 0,
        width: 5, height: 5, input: \$input, date: null}"
}
merge() { "$PROXFLOW" merge "$@" 2>err; }

test_the_recipe_for_masks_joins_up() {
    ff -i "$CLIP" -c copy -output_ts_offset 100 long.mp4
    recipe large-jobs.md starts masks | sed 's/^part=600/part=2/' | follow
    cmp <(times_in masks.mkv) <(times_in "$CLIP")
    at_least "$(overlap <(grey masks.mkv) <(grey "$PF_CLIPS/masks.mkv"))" 0.95
}

test_the_recipe_for_a_long_recording_counts_a_split_visit_once() {
    film long.mp4 16 2.5 5.5
    recipe large-jobs.md starts long | sed 's/^part=600/part=4/' | follow
    says '1 event from 4 parts'
    equal "$(cat part-*/events.jsonl | wc -l) $(wc -l <visits.csv)" '2 2'
    merge part-* --events merged.jsonl
    run long.mp4 --events whole.jsonl
    equal "$(jq -c '[.start, .end]' merged.jsonl)" "$(jq -c '[.start, .end]' whole.jsonl)"
    rm -r part-*
    equal "$(echo visits/*)" 'visits/event-0001-2.mp4 visits/event-0001.jpg visits/event-0001.mp4 visits/index.html'
    at_least "$(($(frames_in visits/event-0001.mp4) + $(frames_in visits/event-0001-2.mp4)))" 150
    equal "$(grep -c '<li id' visits/index.html)" 1
}

test_the_recipe_for_a_folder_goes_by_the_dates() {
    mkdir card
    film card/c.mp4 6 4 6 null -metadata creation_time=2024-05-01T12:00:00Z
    film card/b.mp4 6 0 2 null -metadata creation_time=2024-05-01T12:00:06Z
    film 'card/a <b>.mp4' 6 0 2 null -metadata creation_time=2024-05-01T13:00:00Z
    recipe large-jobs.md folder | TZ=IST-5:30 follow
    equal "$(cut -d, -f1,2,8 visits.csv | xargs)" 'start,end,input 4,8,card/c.mp4 0,2,card/a <b>.mp4'
    grep -q 'card/a &#60;b&#62;.mp4' visits/index.html
}

test_only_events_of_different_parts_within_the_gap_are_one() {
    { event 1 2 && event 2.5 10; } >1.jsonl
    event 10.5 20 >2.jsonl
    { event 21.5 22 && event 0 3 b.mp4; } >3.jsonl
    : >4.jsonl
    merge 3.jsonl 4.jsonl 2.jsonl 1.jsonl --events all.jsonl
    lines_hold 'map([.start, .end, .peak_area]) == [[1, 2, 2], [2.5, 20, 20], [21.5, 22, 22], [0, 3, 3]]' all.jsonl
    lines_hold '.[1] | .x == 2 and .width == 13' all.jsonl
    merge ./[123].jsonl --event-gap 2 --events - | lines_hold 'length == 3'
}

test_a_part_that_is_missing_damaged_or_unfinished_is_refused() {
    film c.mp4 6 2 4
    run c.mp4 --clips one --events one/events.jsonl
    refuses 2 'needs --events' merge one
    refuses 1 'two: cannot read' merge one two --events e.csv
    touch old.csv
    refuses 1 'old.csv: it exists; --force overwrites it$' merge one --events old.csv
    refuses 1 'given twice' merge one one --events e.csv
    refuses 1 'one of the parts' merge one --clips one --force
    refuses 1 'must be a folder of clips' merge one/events.jsonl --clips all
    { cat one/events.jsonl && head -c 20 one/events.jsonl; } >cut.jsonl
    refuses 1 'cut.jsonl: line 2 is not an event' merge cut.jsonl --events e.csv
    cp -r one running
    sed -i 's/<body>/<body data-running>/' running/index.html
    refuses 1 'running: .* did not finish' merge one running --clips all
    rm one/event-0001.*
    refuses 1 '1 event, but clips of 0' merge one --clips all
    absent e.csv
    absent all
}

run_tests
