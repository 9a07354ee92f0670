#!/usr/bin/env bash
# Objects, and the events that come of them.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

test_objects_keep_an_id_and_are_in_displayed_pixels() {
    film c.mkv 6 2 4
    run c.mkv --objects o.jsonl --size 80x60
    lines_hold 'length > 40 and (map(.id) | unique) == [1] and all(.frame == (.time * 25 | round) and
        (.x - 10 - 25 * (.time - 2) | fabs) <= 4 and (.y - 20 | fabs) <= 2 and .area > 450 and .area < 800)' o.jsonl
    run c.mkv --objects o.csv --size 80x60
    equal "$(head -n 1 o.csv) $(wc -l <o.csv)" "frame,time,id,x,y,width,height,area $(($(wc -l <o.jsonl) + 1))"
}

test_the_overlay_draws_boxes_when_asked() {
    yellow() { ff -i "$1" -vf 'select=eq(n\,75),format=rgb24' -vsync 0 -f rawvideo - | od -An -vtu1 -w3 | grep -c '255 230   0' || true; }
    film c.mkv 6 2 4
    run c.mkv --overlay plain.mkv
    run c.mkv --overlay boxes.mkv --boxes
    equal "$(yellow plain.mkv)" 0
    lacks 'draws nothing' err
    at_least "$(yellow boxes.mkv)" 100
    run c.mkv --mask mask.mkv --boxes
    says 'warning: --boxes draws nothing without --overlay'
}

# The visits fall at each place among the frames that are passed over.
test_a_fifth_of_a_second_is_found_to_the_frame_when_only_events_are_wanted() {
    ff -f lavfi -i smptebars=s=160x120:r=25:d=24 -f lavfi -i color=0x302018:s=20x30 -lavfi \
        "overlay=x='10+5*mod(n,101)':y=20:shortest=1:enable='gt(n,100)*lt(mod(n,101),5)'" -c:v ffv1 c.mkv
    run c.mkv --events skimmed.jsonl
    run c.mkv --events whole.jsonl --every-frame
    lines_hold 'map(.start * 25 | round) == [101, 202, 303, 404, 505]' skimmed.jsonl
    cmp skimmed.jsonl whole.jsonl
}

test_a_long_visit_keeps_its_start_and_end_on_any_number_of_threads() {
    film c.mkv 10 2.08 6.32
    run c.mkv --events one.jsonl --threads 1
    run c.mkv --events two.jsonl --threads 2
    json_holds '.start == 2.08 and .end == 6.32' one.jsonl
    cmp one.jsonl two.jsonl
}

test_what_the_camera_does_raises_no_event() {
    local filter
    for filter in "eq=brightness=0.15:enable='between(t,2,3)'" "hue=s=0:enable='gt(t,2)'" \
        "drawtext=font=Sans:text='%{pts\:gmtime\:0\:%T}':x=90:y=100:fontcolor=white:borderw=1" \
        "drawbox=70:60:4:40:white:fill:enable='gt(t,2)*lt(mod(n,20),2)'"; do
        film c.mkv 9 6 8 "$filter"
        run c.mkv --train 40 --events e.jsonl --force
        events_are e.jsonl 6 8
    done
}

test_time_is_real_time_at_any_rate() {
    mkdir f
    film c.mkv 40 30 35 framestep=25
    ff -i c.mkv f/%03d.png
    run f --rate 1/60 --events e.jsonl
    events_are e.jsonl 1800 2100
    run f --rate 0.5 --events e.jsonl --force
    events_are e.jsonl 60 70
    film c.mkv 24 14 19
    ff -i c.mkv -c copy raw.h264
    ff -r 240 -i raw.h264 -c:v ffv1 fast.nut
    run fast.nut --events e.jsonl --force
    events_are e.jsonl 1.46 1.98
}

test_a_speck_is_reported_and_found_on_request() {
    ff -f lavfi -i color=gray:1280x720:d=2 -f lavfi -i color=white:4x4 -lavfi \
        "overlay=x='100+100*t':y=300:shortest=1:enable='gte(t,1)'" -c:v libx264 -preset ultrafast -crf 5 c.mkv
    run c.mkv --train 10 --events e.jsonl
    is_empty e.jsonl
    says 'too small: .* --min-size'
    run c.mkv --train 10 --events e.jsonl --min-size 10 --force
    events_are e.jsonl 1 2
    says 'foreground 0.000[1-9]'
}

test_a_good_result_comes_with_no_hint_about_specks_or_fragments() {
    run demo --events e.jsonl
    says '2 events'
    lacks 'too small\|too brief' err
}

test_what_events_leave_out_is_said_with_the_option_that_keeps_it() {
    film brief.mkv 4 2 2.08 null -qp 0 # lossless, or the first key frame's error is a brief object too
    run brief.mkv --events e.jsonl
    says '0 events'
    says '1 object raised no event, being too brief; .* --event-length 0'
    run brief.mkv --events e.jsonl --event-length 0 --force
    events_are e.jsonl 2 2.08
    film still.mkv 6 9 9 "drawbox=70:20:20:20:black:fill:enable='between(t,4,5)'"
    run still.mkv --events e.jsonl --force
    says '1 object raised no event, having stayed in one place; .* --event-area 1'
    run still.mkv --events e.jsonl --event-area 1 --force
    events_are e.jsonl 4 5
}

# pecking FILE SIZE: from 2 to 4 s, something whose outline stays still while its stripes sway.
pecking() {
    ff -f lavfi -i smptebars=s=100x60:r=10:d=6 -f lavfi -i "color=s=20x16:r=10,geq='128+90*sin(X+2*sin(5*T))':90:200" \
        -lavfi "overlay=40:10:shortest=1:enable='between(t,2,3.99)',scale=$2" -c:v libx264 -preset ultrafast -qp 10 "$1"
}

test_what_is_alive_in_one_place_is_an_event_at_any_size() {
    local size
    for size in 100x60 3840x2160; do
        pecking "$size.mp4" "$size"
        run "$size.mp4" --events "$size.jsonl"
        events_are "$size.jsonl" 2 4
    done
}

test_weather_is_said_and_can_be_kept() {
    film c.mkv 6 9 9 "format=gray,geq='if(lt(mod(X,20),4)*between(mod(Y-4*N+37*floor(X/20),70),0,3),255,p(X,Y)/2)'"
    run c.mkv --events e.jsonl
    is_empty e.jsonl
    says 'objects raised no event, being taken for weather; .* --keep-weather'
    run c.mkv --events e.jsonl --keep-weather --force
    events_are e.jsonl 0 6
}

# The scene is wider than the picture. At 3 s the camera cuts to another part of it.
test_a_camera_that_moves_is_followed_or_said_to_be_lost() {
    ff -f lavfi -i 'color=gray:60x20,noise=alls=100,scale=600:200:flags=bicubic,eq=contrast=3' -frames:v 1 wide.png
    ff -loop 1 -i wide.png -f lavfi -i color=red:s=20x30 -t 9 -lavfi \
        "overlay=x='330+25*(t-6)':y=80:enable='between(t,6,7.99)',crop=160:120:'20+8*sin(2*t)+300*gte(t,3)':'40+5*sin(3*t)'" -c:v ffv1 c.mkv
    run c.mkv --events e.jsonl --stats s.jsonl
    events_are e.jsonl 6 8
    equal "$(grep -c 'the camera moved at 3.0 s' err)" 1
    says "camera's motion left $(grep -c '"camera_lost": true' s.jsonl) masks empty"
    lines_hold 'all(.camera_lost == false or (.time >= 3 and .time < 5)) and (.[:150] | all(.foreground < 0.002))' s.jsonl
    run c.mkv --stats s.jsonl --fixed-camera --force
    lines_hold 'all(.camera_lost == false)' s.jsonl
    run c.mkv --train 25 --freeze
    says "until the view is the frozen background's again"
}

# The camera pans until the region has left the picture, and at 10 s cuts back to where it began.
test_a_region_returns_after_a_lost_view() {
    ff -f lavfi -i 'color=gray:60x20,noise=alls=100,scale=600:200:flags=bicubic,eq=contrast=3' -frames:v 1 wide.png
    ff -loop 1 -i wide.png -f lavfi -i color=red:s=20x30 -t 17 -lavfi \
        "overlay=x='50+25*(t-14)':y=80:enable='between(t,14,15.99)',crop=160:120:'20+30*max(t-2,0)*lt(t,10)':40" -c:v ffv1 c.mkv
    run c.mkv --roi 20,30,100,70 --events e.jsonl
    events_are e.jsonl 14 16
}

test_regions_add_up_and_other_repeats_are_said() {
    film c.mkv 8 2 7
    run c.mkv --roi 0,0,30,120 --roi 100,0,60,120 --objects o.jsonl --hold 5 --hold 60
    lines_hold 'any(.x < 30) and any(.x >= 100) and all(.x < 30 or .x >= 100)' o.jsonl
    says 'warning: --hold is given more than once'
    lacks 'roi is given' err
}

test_an_alert_comes_while_its_event_is_still_going_on() {
    film c.mkv 9 2 7
    run c.mkv --alerts a.jsonl --events e.jsonl
    lines_hold 'map(.type) == ["start", "end"] and .[0].end < 3' a.jsonl
    cmp <(jq -c 'select(.type == "end") | del(.type)' a.jsonl) <(jq -c . e.jsonl)
}

test_a_table_that_a_spreadsheet_saved_is_appended_to_or_refused_by_cause() {
    local name
    film c.mp4 3 1 2
    for name in e.csv e.jsonl; do
        run c.mp4 --events $name
        sed '1s/^/\xef\xbb\xbf/; 1s/start,end/"Start", end/; s/$/\r/' $name >saved.$name
        { cat saved.$name && tail -n 1 $name | sed 's/$/\r/'; } >expected
        run c.mp4 --events saved.$name --append
        cmp saved.$name expected
        iconv -t UTF-16 $name >wide.$name
        refuses 1 'in UTF-16' run c.mp4 --events wide.$name --append
    done
    tr , ';' <e.csv >semicolons.csv
    refuses 1 'not separated by commas' run c.mp4 --events semicolons.csv --append
    sed '1s/$/,note/' e.csv >wider.csv
    refuses 1 'other columns' run c.mp4 --events wider.csv --append
}

run_tests
