#!/usr/bin/env bash
# Clips of events, and their page in a real browser.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

# is_cut_from CLIP WHOLE FIRST LAST: it has those frames, from 0, and at most three more.
is_cut_from() {
    local count
    count=$(frames_in "$1")
    at_least "$count" $(($4 - $3 + 1))
    at_least $(($4 - $3 + 4)) "$count"
    cmp <(hashes "$1") <(hashes "$2" | sed -n "$(($3 + 1)),$(($3 + count))p")
}
has_frames() { (($(frames_in "$1") >= $2)); }
sound_of() { ffprobe -v error -select_streams a -show_entries stream=codec_name,duration -of csv=p=0 "$1" | tr , ' '; }

# 16 s with B-frames and sound, in which every frame differs, and a box crosses from 7.5 to 9.5 s.
make_whole() {
    film silent.mp4 16 7.5 9.5 noise=alls=3:allf=t -preset veryfast -sc_threshold 0 -crf 16
    ff -i silent.mp4 -f lavfi -i sine=d=16 -c:v copy whole.mp4
}

test_a_clip_is_copied_from_the_key_frame_before_its_margin_with_its_sound() {
    local codec seconds
    make_whole
    run whole.mp4 --clips c
    equal "$(echo c/*)" 'c/event-0001.jpg c/event-0001.mp4 c/index.html'
    is_cut_from c/event-0001.mp4 whole.mp4 125 287
    read -r codec seconds < <(sound_of c/event-0001.mp4)
    equal "$codec ${seconds:0:2}" 'aac 6.'
    run whole.mp4 --clips d --clip-before 0 --clip-after 0.5 --start 6 --train 20
    is_cut_from d/event-0001.mp4 whole.mp4 175 249
}

test_a_clip_crosses_the_joins_of_files_even_with_other_headers() {
    make_whole
    mkdir card
    ff -i whole.mp4 -c copy -f segment -segment_time 2 -reset_timestamps 1 card/%d.mp4
    ff -i card/4.mp4 -c:a copy -preset fast -crf 12 -refs 5 -coder 0 other.mp4
    mv other.mp4 card/4.mp4
    run card --clips c
    local first=$((125 - $(frames_in card/0.mp4) - $(frames_in card/1.mp4)))
    cmp <(hashes c/event-0001.mp4 | sed -n 1,160p) \
        <(for part in card/[2-6].mp4; do hashes "$part"; done | sed -n "$((first + 1)),$((first + 160))p")
    grep -q '3.mp4 at 0:01' c/index.html
}

test_a_clip_stops_at_a_cut() {
    film 1.mp4 4 2 4
    film 2.mp4 6 0.4 2 hflip
    run [12].mp4 --clips c
    is_cut_from c/event-0001.mp4 1.mp4 0 99
    equal "$(frames_in c/event-0001.mp4)" 100
    is_cut_from c/event-0002.mp4 2.mp4 0 99
}

test_a_long_event_and_overlapping_margins_lose_nothing() {
    ff -stream_loop 2 -i "$CLIP" -c copy long.mp4
    run long.mp4 --clips c
    is_cut_from c/event-0001.mp4 long.mp4 0 $((3 * FRAMES - 1))
    film two.mp4 12 4 8 noise=alls=3:allf=t
    ff -f lavfi -i smptebars=s=160x120:d=12 -i two.mp4 -lavfi "overlay=enable='not(between(t,5,6.99))'" -g 25 -bf 0 -sc_threshold 0 gap.mp4
    run gap.mp4 --clips d --clip-before 3 --clip-after 3
    is_cut_from d/event-0001.mp4 gap.mp4 25 199
    is_cut_from d/event-0002.mp4 gap.mp4 100 274
}

test_images_are_encoded() {
    mkdir f
    film c.mkv 8 4 5
    ff -i c.mkv f/%03d.png
    run f --clips c --clip-before 1 --clip-after 1
    equal "$(probe c/event-0001.mp4 -show_entries stream=codec_name) $(frames_in c/event-0001.mp4)" 'h264 75'
}

test_a_turned_video_stays_upright() {
    film c.mp4 4 1 3 transpose
    ff -display_rotation 90 -i c.mp4 -c copy turned.mp4 2>/dev/null || ff -i c.mp4 -c copy -metadata:s:v rotate=90 turned.mp4
    run turned.mp4 --clips c
    is_cut_from c/event-0001.mp4 turned.mp4 0 99
}

test_on_a_camera_the_page_keeps_up_and_ctrl_c_leaves_a_whole_clip() {
    film once.h264 6 3 4
    film again.h264 4 0 4
    cat once.h264 again.h264{,,,,,,,,,,,,,,,,,,,,,,,,} >served.h264
    serve rtsp
    "$PROXFLOW" run "rtsp://$host/cam" --train 10 --clips c --clip-after 0.5 2>err &
    eventually grep -q '1 event in' c/index.html
    grep -q '<body data-running' c/index.html
    at_least "$(frames_in c/event-0001.mp4)" 85
    eventually has_frames c/event-0002.mp4 100
    stops INT $!
    has_frames c/event-0002.mp4 100
    lacks '<body data-running' c/index.html
}

test_what_exists_is_kept_unless_forced() {
    film c.mp4 4 1 3
    run c.mp4 --clips c
    rm c/index.html
    echo precious >c/event-0001.mp4
    refuses 1 'event-0001.jpg: it exists' run c.mp4 --clips c
    equal "$(cat c/event-0001.mp4)" precious
    run c.mp4 --clips c --force
    refuses 1 'it is an input' run c/event-0001.mp4 --clips c --force
    refuses 2 'two outputs' run c.mp4 --clips c --mask c/event-0002.mp4
    refuses 1 'c.mp4: cannot write' run c.mp4 --clips c.mp4
    ln -sf /dev/full c/event-0001.mp4
    refuses 1 'event-0001.mp4: cannot write: No space' run c.mp4 --clips c --force --quiet
}

browse() { (helper browse "$@"); }
PLAY='document.querySelector("li:last-child img").click();
    const video = document.querySelector("video");
    await new Promise((done, fail) => { video.ontimeupdate = done; video.onerror = fail; });'

test_the_page_shows_and_plays_events_and_keeps_names_as_text() {
    local name=$'<img src=x onerror="document.title=1">&amp;\xff'
    mkdir "$name"
    film "$name/1$name.avi" 6 1 3 null -c:v msmpeg4 -q:v 2
    film "$name/2$name.avi" 6 1 3 null -c:v msmpeg4 -q:v 2
    run "$name" --clips c
    is_cut_from c/event-0001.mkv "$name/1$name.avi" 0 124
    browse c/index.html "$PLAY"'
        await Promise.all([...document.images].map(image => image.decode()));
        return {title: document.title, text: document.querySelector("li").innerText, width: video.videoWidth,
            images: [...document.images].map(image => image.naturalWidth),
            bars: document.querySelector(".moving").getBBox().height};' >json
    json_holds '.title == "<img src=x onerror=\"document.title=1\">&amp;\ufffd" and
        (.text | contains("0:01 to 0:03") and contains("1<img")) and .width == 160 and .images == [160, 160, 160] and .bars > 90' json
    lacks http c/index.html
}

test_a_thousand_events_load_only_what_is_in_view() {
    ff -f lavfi -i color=gray:96x48:r=1:d=4010 -f lavfi -i color=white:10x20:r=1 -g 4 -preset ultrafast -lavfi \
        "overlay=x='mod(3*t,84)':y=10:shortest=1:enable='eq(mod(t,4),3)*gt(t,8)'" many.mp4
    run many.mp4 --clips c --clip-before 0 --clip-after 0
    says '1000 events'
    browse c/index.html 'await document.querySelector("li img").decode();
        const loaded = [...document.querySelectorAll("li img")].filter(image => image.naturalWidth).length;
        '"$PLAY"' return {loaded, cards: document.querySelectorAll("li").length, source: video.src};' >json
    json_holds '.cards == 1000 and .loaded < 300 and (.source | endswith("event-1000.mp4"))' json
}

test_other_outputs_may_lie_in_a_new_folder_of_clips() {
    film c.mp4 4 1 3
    run c.mp4 --clips door --events door/e.jsonl --mask ./door/m.mkv --save-model door/model
    events_are door/e.jsonl 1 3
    equal "$(frames_in door/m.mkv)" 100
}

test_what_an_edit_list_hides_does_not_reach_the_next_files_clip() {
    film whole.mp4 5 1 2.5
    /usr/bin/python3 -c 'import sys; d = open("whole.mp4", "rb").read(); at = d.index(b"elst") + 12
sys.stdout.buffer.write(d[:at] + (4300).to_bytes(4, "big") + d[at + 4:])' | tee 1.mp4 >2.mp4
    run 1.mp4 2.mp4 --clips c --clip-before 1
    at_least "$(frames_in c/event-0002.mp4)" 75
}

test_parameter_sets_that_come_once_reach_every_clip() {
    film all.h264 9 5 7 null -tune zerolatency -threads 1
    /usr/bin/python3 -c 'import re, sys
units = re.split(b"\0?\0\0\1", open("all.h264", "rb").read())[1:]
for i, unit in enumerate(units):
    if i < 2 or unit[0] % 32 not in (7, 8): sys.stdout.buffer.write(b"\0\0\0\1" + unit)' >once.h264
    serve http
    run "http://$host/paced/9/once.h264" --train 20 --duration 8 --clips c --event-area 100
    at_least "$(frames_in c/event-0001.mp4)" 25
}

test_no_clip_mixes_two_sizes() {
    local clip
    film whole.mkv 4 1 3
    ff -i whole.mkv -t 2 -c:v libx264 -qp 10 -bf 0 a.ts -ss 2 -s 320x240 -c:v libx264 -qp 10 -bf 0 b.ts
    cat a.ts b.ts >both.ts
    run both.ts --clips c
    for clip in c/*.mp4; do
        equal "$(probe "$clip" -show_entries frame=width | grep -o '^[0-9]\+' | sort -u | wc -l)" 1
    done
}

test_sound_that_is_far_from_its_video_is_not_dropped_in_silence() {
    film silent.mkv 4 1 3
    ff -i silent.mkv -f lavfi -i sine=d=4 -c:v copy -c:a pcm_s16le -bsf:a setts=pts=PTS+60/TB c.mkv
    run c.mkv --clips c
    says 'no sound where its times do not match'
    is_cut_from c/event-0001.m* c.mkv 0 99
}

test_h265_has_the_tag_that_apples_players_need() {
    film c.ts 4 1 3 null -c:v libx265 -x265-params log-level=0:pools=1
    run c.ts --clips c
    equal "$(probe c/event-0001.mp4 -show_entries stream=codec_tag_string | head -c 4)" hvc1
}

test_a_recordings_date_reaches_its_events_clips_and_page() {
    film c.mp4 9 6 8 null -metadata creation_time=2019-05-01T03:15:00Z
    TZ=EAT-3 run c.mp4 --clips c --events e.jsonl
    json_holds '.date == "2019-05-01T06:15:06+03:00"' e.jsonl
    grep -q '2019-05-01 06:15:06' c/index.html
    equal "$(probe c/event-0001.mp4 -show_entries format_tags=creation_time)" 2019-05-01T03:15:04.000000Z
    film undated.mp4 4 1 3
    run undated.mp4 --events - | json_holds 'has("date") and .date == null'
}

test_a_clip_goes_on_in_a_new_file_after_ten_minutes() {
    film short.mp4 5 0 5 framestep=25 -g 1
    ff -stream_loop 139 -i short.mp4 -c copy long.mp4
    run long.mp4 --clips c
    equal "$(frames_in c/event-0001.mp4) $(frames_in c/event-0001-2.mp4)" '600 100'
}

test_a_clip_that_cannot_be_written_does_not_end_the_run() {
    film one.mp4 8 1 3
    ff -stream_loop 1 -i one.mp4 -c copy two.mp4
    mkdir -p c/event-0001.mp4
    if run two.mp4 --clips c; then fail 'it succeeded'; fi
    says 'event-0001.mp4: cannot write'
    at_least "$(frames_in c/event-0002.mp4)" 100
}

test_a_run_that_was_killed_is_gone_on_from() {
    film long.ts 40 2 40 "drawbox=x=0:y=0:w=1:h=1" -tune zerolatency
    serve http
    "$PROXFLOW" run "http://$host/paced/40/long.ts" --train 20 --clips c --alerts a.jsonl --events e.csv 2>err &
    eventually has_frames c/event-0001.mp4 50
    kill -KILL $!
    wait $! || true
    printf '1,2' >>e.csv
    cksum c/event-0001.mp4 >before
    film c.mp4 4 1 3
    refuses 1 'it exists; .*--append' run c.mp4 --clips c
    run c.mp4 --clips c --alerts a.jsonl --events e.csv --append
    cksum c/event-0001.mp4 | cmp - before
    has_frames c/event-0001.mp4 50
    equal "$(grep -o '<li id="event-[0-9]*' c/index.html | cut -d- -f2 | xargs)" '1 2'
    lines_hold '.[0].type == "start" and .[-1].input == "c.mp4"' a.jsonl
    equal "$(grep -c '^start,' e.csv) $(grep -c '^1,2$' e.csv) $(grep -c c.mp4 e.csv)" '1 1 1'
    echo other,columns >other.csv
    refuses 1 'cannot append' run c.mp4 --events other.csv --append
}

# The stream ends 2 s into an event that stays open, so only a clip that is begun at once can exist.
test_a_kill_early_in_an_event_leaves_its_clip() {
    film c.ts 4 2 4 null -tune zerolatency -muxrate 300k
    serve http
    "$PROXFLOW" run "http://$host/paced/4/c.ts" --train 10 --clips c --event-gap 1000 2>err &
    eventually has_frames c/event-0001.mp4 51
    kill -KILL $!
    wait $! || true
    has_frames c/event-0001.mp4 51
}

test_the_limit_deletes_only_the_oldest_of_its_own_events() {
    film c.mp4 4 1 3 noise=alls=3:allf=t -crf 16
    mkdir c
    echo precious | tee c/event-0002.mp4 >c/notes.txt
    local limit=$((5 * $(stat -c %s c.mp4) / 2 + 60000))
    for _ in 1 2 3 4; do run c.mp4 --clips c --append --clips-limit "$limit"; done
    says 'oldest events are being deleted'
    equal "$(echo c/*.mp4 c/*.txt)" 'c/event-0002.mp4 c/event-0005.mp4 c/event-0006.mp4 c/notes.txt'
    at_least "$limit" "$(find c -type f -exec cat {} + | wc -c)"
    lacks event-0003 c/index.html
    refuses 2 '500M or 20G' run c.mp4 --clips c --clips-limit lots
}

test_a_long_page_unfolds_only_its_last_day() {
    film c.mp4 2 9 9
    mkdir c
    (cd c && seq -f 'event-%04.0f.mp4' 10000 | xargs touch)
    seq 10000 | awk '{ printf "{\"number\": %d, \"files\": [\"event-%04d.mp4\"], \"date\": %d000000}\n", $1, $1, 1699920000 + 864 * ($1 - 1) }' >c/.catalogue.jsonl
    TZ=UTC run c.mp4 --clips c --append
    equal "$(helper browse c/index.html 'return ["details", "details[open] li", "li"].map(s => document.querySelectorAll(s).length)' | jq -c .)" '[100,100,10000]'
}

test_a_cameras_g711_is_copied_and_is_heard_on_the_page() {
    local codec seconds
    film silent.mkv 4 1 3
    ff -i silent.mkv -f lavfi -i sine=r=8000:d=4 -c:v copy -c:a pcm_alaw c.mkv
    run c.mkv --clips c
    read -r codec seconds < <(sound_of c/event-0001.mkv)
    equal "$codec" pcm_alaw
    read -r codec seconds < <(sound_of c/previews/event-0001.mp4)
    equal "$codec" aac
    at_least "$seconds" 3.5
}

run_tests
