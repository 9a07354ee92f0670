#!/usr/bin/env bash
# Ordinary but awkward inputs, each made from the same clip.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

H264=(-c:v libx264 -preset veryfast -crf 14 -pix_fmt yuv420p)
from_clip() { ff -i "$CLIP" "$@"; }

# gives_the_masks INPUT [OVERLAP]
gives_the_masks() {
    run "$1" --mask m.mkv --force --timeout 1000
    equal "$(size_of m.mkv)" "$SIZE"
    at_least "$(overlap <(grey m.mkv) <(grey "$PF_CLIPS/masks.mkv"))" "${2:-0.85}"
}
keeps_the_times() { cmp <(times_in m.mkv) <(times_in "$1"); }

test_plain_masks_are_right_and_on_time() {
    gives_the_masks "$CLIP" 1
    equal "$(frames_in m.mkv)" "$FRAMES"
    keeps_the_times "$CLIP"
    at_least "$(overlap <(grey m.mkv) <(grey "$PF_CLIPS/truth.mkv"))" 0.75
}

# Writes the a, b, c and d of the display matrix in an MP4's track header.
set_matrix() {
    local at value offset
    at=$(($(grep -obUa tkhd "$1" | tail -n 1 | cut -d: -f1) + 44))
    for offset in 0 4 12 16; do
        case $2 in 1) value='\0\1' ;; -1) value='\377\377' ;; *) value='\0\0' ;; esac
        printf '%b' "$value" | dd of="$1" bs=1 seek=$((at + offset)) conv=notrunc status=none
        set -- "$1" "${@:3}"
    done
}

test_every_rotation_and_flip_comes_out_upright() {
    local filter a b c d
    while read -r filter a b c d; do
        from_clip -vf "$filter" "${H264[@]}" turned.mp4
        set_matrix turned.mp4 "$a" "$b" "$c" "$d"
        gives_the_masks turned.mp4
    done <<<'transpose=clock 0 -1 1 0
             transpose=cclock 0 1 -1 0
             hflip,vflip -1 0 0 -1
             hflip -1 0 0 1
             vflip 1 0 0 -1
             transpose=cclock_flip 0 1 1 0
             transpose=clock_flip 0 -1 -1 0'
}

test_narrow_pixels_are_shown_square() {
    from_clip -vf scale=100:120,setsar=2 "${H264[@]}" narrow.mp4
    gives_the_masks narrow.mp4 0.7
}

test_an_odd_size_is_kept_or_padded_with_a_notice() {
    from_clip -vf scale=157:119,setsar=1 -c:v ffv1 -t 1 odd.mkv
    run odd.mkv --mask m.mkv --overlay o.mp4 --cutout c/%d.png --background b.webm
    equal "$(size_of m.mkv) $(size_of c/1.png) $(size_of b.webm)" '157x119 157x119 157x119'
    equal "$(size_of o.mp4)" 158x120
    says 'o.mp4: padded to 158x120'
}

test_a_variable_rate_keeps_its_times() {
    from_clip -vf "setpts='if(lt(N,70),N,70+(N-70)*3)/25/TB'" -vsync vfr "${H264[@]}" slow.mkv
    gives_the_masks slow.mkv
    keeps_the_times slow.mkv
    run slow.mkv --mask m.mp4 --events e.jsonl
    cmp <(times_in m.mp4) <(times_in slow.mkv)
    at_least "$(jq .end e.jsonl)" 11
}

# The mean difference between the first frames of two videos, in levels of RGB.
colour_error() {
    first_frame() { ff -i "$1" -frames:v 1 -vf format=rgb24,scale=20:12 -f rawvideo -pix_fmt rgb24 - | od -An -vtu1 -w1; }
    paste <(first_frame "$1") <(first_frame "$2") | awk '{ s += sqrt(($1 - $2) ^ 2) } END { print s / NR }'
}

test_depth_matrix_and_range_give_the_right_colours() {
    local input
    from_clip -vf format=rgb24,scale=out_color_matrix=bt709 -colorspace bt709 -c:v libx264 -crf 14 -pix_fmt yuv420p10le ten.mkv
    from_clip -c:v mjpeg -q:v 2 -pix_fmt yuvj422p full.avi
    from_clip -vf format=rgb24,scale=out_range=pc -color_range pc -c:v ffv1 -pix_fmt yuv444p tagged.mkv
    from_clip -c:v png -pix_fmt rgba alpha.mov
    for input in ten.mkv full.avi tagged.mkv alpha.mov; do
        gives_the_masks "$input" 0.8
        run "$input" --overlay o.mkv --roi 0,0,3,3 --duration 0.04 --force
        at_least 1 "$(colour_error o.mkv "$input")"
    done
}

test_grey_finds_the_figures_too() {
    from_clip -c:v ffv1 -pix_fmt gray grey.mkv
    gives_the_masks grey.mkv 0.7
}

test_fields_are_deinterlaced_and_the_clock_starts_at_zero() {
    from_clip -vf interlace=lowpass=off -flags +ildct+ilme -c:v mpeg2video -q:v 2 -r 25 fields.ts
    run fields.ts --mask m.mkv
    equal "$(frames_in m.mkv)" "$(frames_in fields.ts)"
    equal "$(times_in m.mkv | sed -n 1p)" 0.000
    from_clip -vf interlace=lowpass=off -c:v ffv1 -field_order tt -flags +ildct+ilme fields.mkv
    run fields.mkv --mask m.mkv --force
    at_least "$(overlap <(grey m.mkv) <(grey "$PF_CLIPS/masks.mkv" -vf framestep=2))" 0.8
}

test_sound_is_passed_over() {
    ff -f lavfi -i sine=d=5 -i "$CLIP" -map 0 -map 1 -c:v copy -c:a flac sound.mkv
    gives_the_masks sound.mkv 1
}

test_a_raw_stream_runs_at_its_own_rate() {
    from_clip -c copy raw.h264
    gives_the_masks raw.h264 1
    keeps_the_times "$CLIP"
}

test_a_clip_shorter_than_the_training_gets_every_mask() {
    local count
    for count in 1 5; do
        from_clip -frames:v "$count" "${H264[@]}" short.mp4
        run short.mp4 --mask m.mkv --force
        equal "$(frames_in m.mkv)" "$count"
    done
}

test_any_name_is_a_file() {
    local name
    for name in 'cám 2 08:00 100%' 'http:x' '%d' "-it's [a],b;\"c\"" $'\xff'; do
        cp -- "$CLIP" "$name.mp4"
        run --duration 1 --mask "./$name.mkv" --overlay="$name o.mp4" -- "$name.mp4"
        equal "$(frames_in "$name.mkv") $(frames_in "$name o.mp4")" '25 25'
    done
}

test_a_change_of_size_and_clock_gets_one_notice() {
    from_clip -frames:v 70 "${H264[@]}" first.ts
    from_clip -vf trim=start_frame=70,setpts=PTS-STARTPTS,scale=400:240 "${H264[@]}" second.ts
    cat first.ts second.ts >both.ts
    gives_the_masks both.ts 0.75
    keeps_the_times "$CLIP"
    equal "$(grep -c 'frames change to 400x240' err)" 1
    lacks damaged err
}

test_damage_is_counted_and_passed() {
    from_clip -c copy damaged.ts
    dd if=/dev/zero of=damaged.ts bs=1 seek=$(($(stat -c %s damaged.ts) / 2)) count=6000 conv=notrunc status=none
    run damaged.ts --mask m.mkv
    says 'warning: damaged.ts: [0-9]* damaged'
    equal "$(frames_in m.mkv)" "$(frames_in damaged.ts 2>/dev/null)"
    equal "$(times_in m.mkv | tail -n 1)" "$(times_in "$CLIP" | tail -n 1)"
}

test_a_file_cut_short_gives_what_decodes() {
    from_clip -c copy whole.ts
    head -c $(($(stat -c %s whole.ts) * 2 / 3)) whole.ts >short.ts
    run short.ts --mask m.mp4
    equal "$(frames_in m.mp4)" "$(frames_in short.ts 2>/dev/null)"
}

test_stills_run_in_numeric_order_without_strays() {
    mkdir stills
    from_clip -start_number 95 -q:v 2 stills/IMG_%d.JPG
    echo thumbnails >stills/Thumbs.db
    cp stills/IMG_95.JPG stills/cover.jpg
    gives_the_masks stills 0.8
    gives_the_masks 'stills/IMG_%d.JPG' 0.8
    gives_the_masks 'stills/IMG_*.JPG' 0.8
    echo broken >stills/IMG_100.JPG
    run stills --rate 5 --mask m.mkv --force
    says 'IMG_100.JPG: damaged'
    equal "$(frames_in m.mkv) $(times_in m.mkv | tail -n 1)" '139 27.800'
}

test_png_frames_do_not_bleed_into_each_other() {
    from_clip %03d.png
    gives_the_masks %03d.png 0.98
}

test_no_usable_video_is_one_line_and_no_output() {
    ff -f lavfi -i sine=d=1 sound.m4a
    head -c 20000 "$CLIP" >no-index.mp4
    : >empty.mp4
    refuses 1 'sound.m4a: it has no video' run sound.m4a --mask m.mkv
    refuses 1 'no-index.mp4: its index' run no-index.mp4 --mask m.mkv
    refuses 1 'empty.mp4: it is empty' run empty.mp4 --mask m.mkv
    absent m.mkv
}

test_a_pipe_that_stalls_inside_a_frame_is_not_damaged() {
    ff -i "$CLIP" -c:v ffv1 clip.mkv
    local half=$(($(stat -c %s clip.mkv) / 2))
    { head -c $half clip.mkv && eventually has_lines s.jsonl 1 && tail -c +$((half + 1)) clip.mkv; } |
        run - --stats s.jsonl
    says "$FRAMES frames"
    lacks warning err
}

test_a_pipe_gives_the_same_masks_as_the_file() {
    gives_the_masks - 1 <"$CLIP"
    gives_the_masks - 1 < <(cat "$CLIP")
    gives_the_masks - 1 < <(from_clip -c copy -f matroska -)
    gives_the_masks <(from_clip -f yuv4mpegpipe -) 1
    run "$CLIP" --train 20 --mask file.mkv
    from_clip -c copy -f mpegts - | run - --timeout 1000 --train 20 --mask pipe.mkv
    same_pixels file.mkv pipe.mkv
}

test_a_large_frame_is_solved_smaller_and_written_whole() {
    from_clip -vf scale=1400:840 -t 0.4 "${H264[@]}" large.mp4
    run large.mp4 --mask m.mkv --save-model model
    equal "$(size_of m.mkv)" 1400x840
    equal "$(od -An -tu4 -j16 -N8 model | xargs)" '930 558'
    run "$CLIP" --size 100x60 --mask m.mkv --force
    at_least "$(overlap <(grey m.mkv) <(grey "$PF_CLIPS/masks.mkv"))" 0.65
}

run_tests
