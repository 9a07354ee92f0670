#!/usr/bin/env bash
# What people do with masks.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

MASKS=$PF_CLIPS/masks.mkv

test_every_format_holds_the_same_masks() {
    local name
    for name in m.avi m.mov m.nut m.y4m png/%05d.png bmp/%d.bmp; do
        run "$CLIP" --mask "$name"
        same_pixels "$name" "$MASKS"
    done
    "$PROXFLOW" run "$CLIP" --mask - | ffmpeg -v error -i - -c:v ffv1 piped.mkv
    same_pixels piped.mkv "$MASKS"
    run "$CLIP" --mask m.mp4
    equal "$(probe m.mp4 -show_entries stream=codec_name,pix_fmt)" h264xyuv420p
    at_least "$(overlap <(grey m.mp4 -vf "format=gray,lut='255*gt(val,127)'") <(grey "$MASKS"))" 0.99
}

test_all_outputs_come_from_one_pass() {
    run "$CLIP" --mask m.mkv --overlay o.mkv --cutout c.mkv --background b.mkv --stats s.jsonl --events e.csv
    same_pixels m.mkv "$MASKS"
    cmp <(grey c.mkv -vf alphaextract) <(grey "$MASKS")
    differs() { ff -i "$1" -i "$CLIP" -lavfi "[0]format=rgb24,format=gbrp[a];[1]format=rgb24,format=gbrp[b];[a][b]blend=all_mode=difference,extractplanes=g,lut='255*gt(val,$2)'" -vsync 0 -f rawvideo -; }
    at_least "$(overlap <(differs o.mkv 6) <(grey "$MASKS"))" 0.95
    at_least "$(overlap <(differs b.mkv 30) <(grey "$PF_CLIPS/truth.mkv"))" 0.5
    run "$CLIP" --background b.png
    cmp <(grey b.png -vf format=rgb24) <(grey b.mkv -vf "select=eq(n\,$FRAMES-1),format=rgb24")
}

test_masks_do_not_depend_on_threads_or_kernels() {
    local options
    for options in --threads=1 --threads=5 --plain-c; do
        run "$CLIP" --mask m.mkv --force "$options"
        same_pixels m.mkv "$MASKS"
    done
}

test_stats_give_each_frame_and_a_gap_where_there_is_one() {
    run "$CLIP" --stats s.jsonl
    lines_hold "length == $FRAMES and .[25].frame == 25 and .[25].time == 1 and
        all(.ms > 0 and .foreground > 0 and .foreground < 0.2 and .rounds > 0 and .gap == null)" s.jsonl
    run "$CLIP" --stats - --duration 0.2 --tol 1e-5 | lines_hold 'length == 5 and all(.gap != null and .gap <= 1e-5)'
    run "$CLIP" --stats - --duration 0.1 --preset paper --train 20 | lines_hold 'all(.gap <= 1e-4 and .objective > 0)'
}

test_the_model_options_do_what_they_say() {
    share() { run "$CLIP" --stats - "$@" | jq -s 'map(.foreground) | add'; }
    local usual
    usual=$(share)
    at_least "$(share --sensitivity 3)" "1.05 * $usual"
    at_least "0.95 * $usual" "$(share --sensitivity 0.2)"
    equal "$(share --sensitivity 0.5)" "$(share --lambda 2)"
    [[ $(share --hold 0.1) != "$usual" ]]
    [[ $(share --raw --no-groups) != "$(share --raw)" ]]
    at_least "0.95 * $usual" "$(share --min-size 300)"
    at_least "$(share --min-size 300 --raw)" "0.99 * $usual"
}

# A 40x30 box that is there from 2 to 3 s and from 6 to 6.12 s, moving right at 50 pixels a second.
make_visits() {
    ff -f lavfi -i 'color=gray:320x240:d=8' -f lavfi -i 'color=red:40x30:d=8' -lavfi \
        "overlay=x='round(50*t)':y=100:enable='between(t,2,2.99)+between(t,6,6.1)'" -c:v ffv1 "file:$1"
}

test_events_are_in_the_inputs_times_and_pixels() {
    make_visits v.mkv
    run v.mkv --events e.jsonl --size 160x120
    lines_hold 'def near(x): (. - x | fabs) <= 4; length == 1 and (.[0] | .start == 2 and .end == 3 and
        (.x | near(100)) and (.y | near(100)) and (.width | near(88)) and (.height | near(30)) and
        (.peak_area / 100 | near(12)))' e.jsonl
    run v.mkv --events - --event-length 0 --start 4 | lines_hold 'map([.start, .end]) == [[6, 6.12]]'
    run v.mkv --events - --event-gap 4 --event-length 0 | lines_hold 'map([.start, .end]) == [[2, 6.12]]'
    run v.mkv --events none.jsonl --event-area 2000
    is_empty none.jsonl
}

test_a_name_stays_text_in_events() {
    local name=$'=a,"b"\\\xff.mkv'
    make_visits "$name"
    run "$name" --events e.csv
    equal "$(head -n 1 e.csv)" start,end,peak_area,x,y,width,height,input,date
    equal "$(tail -n 1 e.csv | cut -d, -f 1,2,8-)" $'2,3,"\'=a,""b""\\\xef\xbf\xbd.mkv",'
    equal "$(run "$name" --events - | jq -r .input)" $'=a,"b"\\\xef\xbf\xbd.mkv'
}

test_nothing_is_found_outside_the_region() {
    ff -f lavfi -i color=black:400x240 -vf drawbox=0:0:200:240:white:fill -frames:v 1 left.png
    run "$CLIP" --roi 0,0,100,120 --mask box.mkv
    run "$CLIP" --roi left.png --mask image.mkv
    same_pixels box.mkv image.mkv
    equal "$(grey box.mkv -vf crop=100:120:100:0 | tr -d '\0' | wc -c)" 0
    at_least "$(overlap <(grey box.mkv -vf crop=100:120:0:0) <(grey "$MASKS" -vf crop=100:120:0:0))" 0.9
    refuses 1 'leaves nothing' run "$CLIP" --roi 500,0,10,10
    refuses 1 'gone.png: cannot read' run "$CLIP" --roi gone.png
}

test_parts_have_every_frame_once() {
    local input start
    ff -i "$CLIP" -c copy clip.ts
    ff -i "$CLIP" -vf 'setpts=N*1001/30000/TB' -r 30000/1001 -g 12 -bf 2 -q:v 2 clip.avi
    for input in "$CLIP" clip.ts clip.avi; do
        run "$input" --stats - | jq .time >whole
        for start in 0 1.9 3.8; do
            run "$input" --start "$start" --duration 1.9 --train 10 --stats - | jq .time
        done | cmp - whole
        has_lines whole "$FRAMES"
    done
}

test_times_survive_long_gaps() {
    ff -i "$CLIP" -frames:v 20 -vf "setpts='(N/25+gte(N,10)*$((40 * 3600)))/TB'" -vsync vfr gap.mkv
    run gap.mkv --mask m.mp4 --overlay o.mov
    cmp <(times_in m.mp4) <(times_in gap.mkv)
    cmp <(times_in o.mov) <(times_in gap.mkv)
    ff -i "$CLIP" -frames:v 20 -vf "setpts='(N/25+gte(N,10)*3000)/TB'" -vsync vfr gap.mkv
    run gap.mkv --mask m.avi
    cmp <(times_in m.avi) <(times_in gap.mkv)
    run gap.mkv --start 2999 --mask m.avi --force
    cmp <(times_in m.avi) <(times_in gap.mkv | tail -n 10)
    ff -i "$CLIP" -frames:v 20 -vf "fps=30000/1001,settb=1/30000,setpts='N*1001+gte(N,10)*30000*90000'" -enc_time_base 1001/30000 -vsync vfr -c:v ffv1 gap.nut
    run gap.nut --mask m.mp4 --force
    says 'repeated to bridge'
    equal "$(times_in m.mp4 | tail -n 1)" "$(times_in gap.nut | tail -n 1)"
}

test_hdr_keeps_its_tags() {
    ff -i "$CLIP" -frames:v 5 -pix_fmt yuv420p10le -vf setparams=color_primaries=bt2020:color_trc=arib-std-b67:colorspace=bt2020nc hlg.mp4
    run hlg.mp4 --overlay o.mp4 --cutout c.mkv
    equal "$(probe o.mp4 -show_entries stream=color_transfer,color_primaries)" arib-std-b67xbt2020
    equal "$(probe c.mkv -show_entries stream=color_transfer,color_primaries)" arib-std-b67xbt2020
}

test_an_mp4_overlay_has_the_colours_of_a_lossless_one() {
    local options
    for options in '-colorspace bt709' '-pix_fmt yuvj420p' '-c:v ffv1 -pix_fmt bgr0'; do
        # shellcheck disable=SC2086
        film c.mkv 3 1 3 null $options
        run c.mkv --overlay lossless.mkv --force
        run c.mkv --overlay lossy.mp4 --force
        at_least "$(ffmpeg -i lossy.mp4 -i lossless.mkv -lavfi '[0]format=gbrp,crop=2:2:40:34,trim=1.9:2.1[a];
            [1]format=gbrp,crop=2:2:40:34,trim=1.9:2.1[b]; [a][b]psnr' -f null - 2>&1 | grep -oP 'average:\K\S+' | sed s,inf,99,)" 26
        at_least "$(ffmpeg -i lossy.mp4 -i lossless.mkv -lavfi '[0]format=gbrp,crop=2:2:78:10[a];
            [1]format=gbrp,crop=2:2:78:10[b]; [a][b]psnr' -f null - 2>&1 | grep -oP 'average:\K\S+' | sed s,inf,99,)" 34
    done
}

run_tests
