#!/usr/bin/env bash
# Recordings that come in several files, tracks, pages or sizes.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

# Six clips of 2 s, 7.mp4 to 12.mp4, with sound that outlasts each. A box crosses the third join.
make_card() {
    mkdir card
    film whole.mp4 12 5 7
    ff -i whole.mp4 -f lavfi -i sine=d=12 -c:v copy -f segment -segment_time 2 -reset_timestamps 1 \
        -segment_start_number 7 card/%d.mp4
}

test_a_folder_or_a_list_is_one_recording() {
    make_card
    ff -i whole.mp4 -frames:v 1 card/thumb.jpg
    run whole.mp4 --mask whole.mkv
    run card --mask folder.mkv --events e.jsonl
    says 'reading its 6 videos, and leaving out 1 image'
    same_pixels folder.mkv whole.mkv
    equal "$(times_in folder.mkv | awk 'NR == 1 { first = $1 } END { printf "%.2f", $1 - first }')" 11.96
    events_are e.jsonl 5 7
    json_holds '.input == "card" and .file == "card/9.mp4" and (.file_time - 1 | fabs) < 0.1' e.jsonl
    run card/*.mp4 --mask list.mkv --events e.csv
    same_pixels list.mkv whole.mkv
    equal "$(cut -d, -f 8,9 e.csv | xargs)" 'input,file card/9.mp4,card/9.mp4'
}

test_parts_of_a_folder_have_every_frame_once() {
    local start
    make_card
    run card --stats - | jq .time >whole
    for start in 0 4.1 8.2; do
        run card --start "$start" --duration 4.1 --train 10 --stats - | jq .time
    done | cmp - whole
    has_lines whole 300
}

test_a_trail_cameras_clips_are_not_joined() {
    film 1.mp4 4 2 4
    film 2.mp4 4 0 2
    film 3.mp4 4 9 9 'hue=s=0,drawbox=60:0:50:120:white@0.6:fill'
    film 4.mp4 4 1 3 'eq=brightness=-0.1,hflip'
    run [1-4].mp4 --events e.jsonl --stats s.jsonl
    events_are e.jsonl 2 4 4 6 13 15
    lines_hold 'length == 400 and (.[200:300] | all(.foreground == 0)) and all(.learning | not)' s.jsonl
}

test_a_later_date_ends_an_event() {
    film whole.mp4 4 1 3
    ff -i whole.mp4 -t 2 -c copy -metadata creation_time=2024-05-01T10:00:00 1.mp4
    ff -ss 2 -i whole.mp4 -c copy -metadata creation_time=2024-05-01T10:00:02 2.mp4
    ff -ss 2 -i whole.mp4 -c copy -metadata creation_time=2024-05-01T11:00:00 3.mp4
    run 1.mp4 2.mp4 --events e.jsonl
    events_are e.jsonl 1 3
    run 1.mp4 3.mp4 --events e.jsonl --force
    events_are e.jsonl 1 2 2 3
}

test_a_clip_that_cannot_be_read_is_named() {
    make_card
    truncate -s 2000 card/12.mp4
    run card --quiet --stats s.jsonl
    says 'card/12.mp4: its index'
    says 'card/12.mp4 is left out'
    equal "$(wc -l <s.jsonl)" 250
    refuses 1 'gone.mp4: No such file' run card/7.mp4 gone.mp4
}

test_numbered_images_outweigh_a_stray_video() {
    mkdir stills
    ff -i "$CLIP" -frames:v 12 stills/%d.png
    cp "$CLIP" stills/preview.mp4
    run stills --stats s.jsonl
    says 'leaving out 1 video'
    run stills/*.png --stats listed.jsonl
    equal "$(wc -l <s.jsonl) $(wc -l <listed.jsonl)" '12 12'
}

test_a_video_below_a_few_stills_is_either_read_or_left_out() {
    mkdir -p stills/below
    film stills/below/c.mp4 1 0 1
    ff -i "$CLIP" -frames:v 3 stills/%d.png
    run stills --stats - | lines_hold 'length == 3'
    says 'leaving out 1 video'
    lacks 'reading 1 video' err
    rm stills/3.png
    run stills --stats - | lines_hold 'length == 25'
    says 'reading 1 video from the folders within'
}

test_a_second_track_is_mentioned_and_can_be_chosen() {
    local name
    film small.mkv 2 0 1
    for name in two.mkv two.ts; do
        ff -i "$CLIP" -i small.mkv -map 0 -map 1 -c copy $name
        run $name --quiet --mask m.mkv --force
        says 'track 1 of 2; --track'
        equal "$(frames_in m.mkv)" "$FRAMES"
        run $name --track 2 --quiet --mask m.mkv --force
        is_empty err
        equal "$(size_of m.mkv) $(frames_in m.mkv)" '160x120 50'
        refuses 1 'no video track 3' run $name --track 3
    done
}

test_a_transport_stream_is_followed_to_a_new_pid() {
    local seconds
    for seconds in 2 12; do
        film a.ts $seconds 99 99
        film b.ts $seconds 99 99 null -streamid 0:300 -output_ts_offset $seconds
        cat a.ts b.ts >all.ts
        ((seconds == 2)) || cat a.ts >>all.ts
        run all.ts --stats s.jsonl --quiet --force
        says 'moves to another stream'
        at_least "$(wc -l <s.jsonl)" $((seconds == 2 ? 96 : 3 * 25 * seconds - 6))
    done
}

test_a_change_of_size_raises_no_event() {
    film a.ts 4 9 9
    film b.ts 6 3 5 'crop=140:120:10:0,scale=480:360,setsar=1'
    cat a.ts b.ts >both.ts
    run both.ts --events e.jsonl --stats s.jsonl
    events_are e.jsonl 7 9
    # The encoder takes some frames to reach its quality.
    lines_hold 'length == 250 and (.[30:170] | all(.foreground < 0.002))' s.jsonl
    run - --train 20 --events e.jsonl --force < <(cat both.ts)
    events_are e.jsonl 7 9
}

# The kernel adds what a child has read to its parent's count.
bytes_read_by() (
    "$@"
    awk '/^rchar/ { print $2 }' "/proc/$BASHPID/io"
)

test_joined_scenes_are_not_read_again_from_the_start() {
    local input short long
    film a.ts 1 0.4 1 noise=alls=9:allf=t -qp 10
    film b.ts 1 0.4 1 noise=alls=9:allf=t,negate -qp 10
    mkdir short long
    cat a.ts b.ts a.ts b.ts >short/1.ts
    cat short/1.ts{,,,} >long/1.ts
    for input in '' /1.ts; do
        short=$(bytes_read_by run "short$input" --train 5 --size 40x30)
        long=$(bytes_read_by run "long$input" --train 5 --size 40x30 --mask joined.mkv --force)
        at_least $((5 * short)) "$long"
    done
    run {a,b,a,b,a,b,a,b,a,b,a,b,a,b,a,b}.ts --train 5 --size 40x30 --mask apart.mkv
    same_pixels joined.mkv apart.mkv
    equal "$(frames_in joined.mkv)" 400
}

# Nothing but time tells that the patch is no part of the scene: it is there for the first 14 s.
test_the_background_comes_from_the_whole_recording() {
    local name
    film c.mp4 60 99 99 "format=gray,geq='if(lt(T,14)*between(X,46,68)*lt(Y,80),220,p(X,Y))'"
    ff -i c.mp4 -c copy c.ts -c:v mpeg4 -q:v 2 -bf 2 c.avi -c:v libx264 -preset ultrafast -g 9999 -sc_threshold 0 one-key-frame.mkv
    for name in c.mp4 c.ts c.avi one-key-frame.mkv; do
        run "$name" --duration 1 --stats s.jsonl --force
        lines_hold 'all(.foreground > 0.08)' s.jsonl
        lacks warning err
    done
    run c.mp4 --duration 1 --train 300 --stats s.jsonl --force
    lines_hold 'all(.foreground == 0)' s.jsonl
    run - --duration 1 --stats s.jsonl --force < <(cat c.ts)
    lines_hold 'all(.foreground == 0)' s.jsonl
}

test_a_clip_learns_from_neighbours_of_the_same_view() {
    local order place name
    film empty.mp4 4 9 9
    film subject.mp4 4 9 9 "geq='if(between(X,30,99)*between(Y,10,59),40+25*sin(X/2+3*T),p(X,Y))':'cb(X,Y)':'cr(X,Y)'"
    for order in 'empty subject' 'subject empty'; do
        rm -rf card && mkdir card
        place=0
        for name in $order; do cp "$name.mp4" "card/$((++place)).mp4"; done
        run card --stats s.jsonl --force
        lines_hold 'map(select(.foreground > 0.05)) | length == 100' s.jsonl
    done
}

test_a_card_is_searched_below_but_not_for_clips_of_events() {
    mkdir -p card/DCIM/10{0,1}MEDIA
    film card/DCIM/100MEDIA/IMAG0001.MP4 4 1 3
    cp card/DCIM/10{0,1}MEDIA/IMAG0001.MP4
    run card --clips card/events
    grep -q '>101MEDIA/IMAG0001.MP4 at' card/events/index.html
    run card --stats s.jsonl
    says 'reading 2 videos from the folders within'
    says 'leaving out 2 clips that proxflow wrote'
    lines_hold 'length == 200' s.jsonl
    cp card/DCIM/101MEDIA/{IMAG0001.MP4,event-20261219-081500.mp4}
    ff -i "$CLIP" -frames:v 1 card/DCIM/100MEDIA/IMAG0002.JPG
    run card
    says 'leaving out 1 image$'
    says 'reading 3 videos from the folders within'
}

test_named_files_keep_their_order_unless_it_is_the_shells() {
    film morning.mp4 4 1 3
    film afternoon.mp4 4 9 9
    run morning.mp4 afternoon.mp4 --events - | json_holds '.start < 4'
    mv morning.mp4 9.mp4
    mv afternoon.mp4 10.mp4
    run ./*.mp4 --events - | json_holds '.start < 4'
}

test_images_that_are_left_out_for_their_names_are_counted() {
    mkdir f
    ff -i "$CLIP" -frames:v 6 f/IMG_%04d.jpg -frames:v 4 f/IMAG%04d.jpg
    run f
    says '6 like-named images, and leaving out 4 other'
}

test_files_go_by_their_dates_and_two_cameras_are_pointed_out() {
    mkdir card both
    film card/GH010002.MP4 4 9 9 null -metadata creation_time=2024-05-01T11:00:00Z
    film card/GH020001.MP4 4 1 3 null -metadata creation_time=2024-05-01T10:00:00Z
    run card --events - | json_holds '.start < 4'
    says 'in the order of their dates'
    lacks cameras err
    run card/GH020001.MP4 card/GH010002.MP4
    lacks dates err
    cp card/GH010002.MP4 both/20240501_110000_F.mp4
    cp card/GH010002.MP4 both/20240501_110000_R.mp4
    run both
    says '_F.mp4 and .*_R.mp4 seem to come from two cameras'
}

test_the_rate_given_times_a_raw_stream() {
    local name
    ff -i "$CLIP" -c copy raw.h264 -c mjpeg raw.mjpeg -c mjpeg -f mpjpeg raw.mjpg
    for name in raw.*; do
        run "$name" --rate 10 --stats - | lines_hold '.[-1].time == 13.9'
    done
    run raw.mjpeg
    says 'taken for 25 frames a second; --rate'
    run "$CLIP" --rate 10
    says '--rate is not used'
}

test_an_orientation_in_the_pictures_holds_for_all_of_them() {
    ff -i "$CLIP" -c copy -bsf:v h264_metadata=display_orientation=insert:rotate=90 turned.mkv
    run turned.mkv --start 4 --train 5 --mask m.mkv --quiet
    is_empty err
    equal "$(size_of m.mkv)" 120x200
}

test_a_tiff_stack_gives_every_page_at_any_depth() {
    local mode
    for mode in L RGB 'I;16' F; do
        (helper make_stack stack.tif "$mode" 64 48)
        run stack.tif --stats - |
            lines_hold 'length == 48 and (.[:24] | all(.foreground == 0)) and (.[24:] | all(.foreground > 0.05 and .foreground < 0.08))'
    done
    truncate -s $(($(stat -c %s stack.tif) / 2)) stack.tif
    run stack.tif --quiet
    says 'cut short'
}

test_a_narrow_range_is_followed_as_it_drifts() {
    film c.mkv 30 26 28
    ff -i c.mkv -vf "format=gray16le,geq='30000+lum(X,Y)/400+8*T'" -c:v ffv1 thermal.mkv
    run thermal.mkv --events e.jsonl
    says 'narrow range'
    events_are e.jsonl 26 28
    ff -i c.mkv -t 1 -pix_fmt gray16le -c:v ffv1 wide.mkv
    run wide.mkv --quiet
    is_empty err
}

test_every_deep_tiff_layout_is_read_or_refused_by_name() {
    local layout
    for layout in 'd 1 1' 'I 1 1' 'i 1 1' 'f 3 1' 'f 3 2' 'H 3 2' 'H 4 1' 'h 2 1'; do
        # shellcheck disable=SC2086
        (helper make_deep_stack s.tif $layout)
        run s.tif --train 15 --stats s.jsonl --force
        lines_hold 'length == 40 and .[10].foreground == 0 and (.[30].foreground * 48 * 48 - 144 | fabs) < 30' s.jsonl
    done
    (helper make_deep_stack s.tif e 1 1)
    refuses 1 'floating-point sample of 16 bits cannot be read' run s.tif
}

run_tests
