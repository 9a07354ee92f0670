#!/usr/bin/env bash
# proxflow eval, on folders laid out as the benchmarks' publishers do.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

TRUTH=$PF_CLIPS/truth.mkv

make_wallflower() {
    mkdir -p "$1"
    ff -i "$CLIP" -frames:v 60 -start_number 0 "$1/b%05d.bmp"
    ff -i "$TRUTH" -vf 'select=eq(n\,50),lut=60+val/2' -frames:v 1 -pix_fmt bgr24 -c:v bmp -f image2 "$1/hand_segmented_00050.BMP"
    printf '%s\n' 'A street' '00000 - start' '00030 - 2 people train' '' '00010 - 39 Train (dry)' \
        '00039 - 00050 Run' '00050 Evaluate (three figures)' >"$1/script.txt"
}

# make_cdnet FOLDER FIRST INPUT-NAME [FILTER]
make_cdnet() {
    mkdir -p "$1"/{input,groundtruth}
    ff -i "$CLIP" -frames:v 60 -start_number "$2" "$1/input/$3%06d.png"
    ff -i "$TRUTH" -frames:v 60 -start_number "$2" -vf "${4:-null}" "$1/groundtruth/gt%06d.png"
}

score() { "$PROXFLOW" eval --json "$@" 2>err; }
# The counts of one frame's or many frames' masks against the truth, as eval must find them.
iou_of() { jq '.total | .tp / (.tp + .fp + .fn)' | xargs printf %.4f; }

test_the_demo_scores_well_in_a_table() {
    "$PROXFLOW" eval demo >out
    at_least "$(awk '$1 == "demo" { print $6 }' out)" 0.95
    grep -q 'false pos. *false neg. *precision *recall *F *right' out
}

test_wallflower_follows_its_script_with_the_masks_of_run() {
    make_wallflower w
    score w >json
    json_holds '.sequences | length == 1 and (.[0] | .name == "w" and .tp + .fp + .fn + .tn == 24000 and
        (.f - 2 * .tp / (2 * .tp + .fp + .fn) | fabs) < 1e-9 and (has("objective") | not))' json
    rm w/b0000?.bmp
    run w --mask m.mkv
    equal "$(iou_of <json)" "$(overlap <(grey m.mkv -vf 'select=eq(n\,40)') <(grey "$TRUTH" -vf 'select=eq(n\,50)'))"
}

test_cdnet_labels_and_ranges_are_honoured() {
    make_cdnet c 1 in "geq='if(lt(X,50),85,if(lt(X,100),170,if(p(X,Y),255,50*mod(Y,2))))':interpolation=n"
    echo '21 60' >c/temporalROI.txt
    score c >json
    json_holds '.total | .frames == 40 and .tp + .fp + .fn + .tn == 40 * 100 * 120' json
    run c/input --mask m.mkv
    local part=trim=start_frame=20:end_frame=60,crop=100:120:100:0
    equal "$(iou_of <json)" "$(overlap <(grey m.mkv -vf $part) <(grey "$TRUTH" -vf $part))"
}

test_live_scores_what_a_camera_would_give_after_its_training() {
    make_cdnet c 1 in
    score c --live --train 20 >json
    json_holds '.total | .frames == 40 and .training_frames == 20' json
    ff -i c/input/in%06d.png -f rawvideo -pix_fmt rgb24 - | "$EXAMPLES/separate" 200 120 | tail -c $((10 * 24000)) >masks
    equal "$(score c --live | iou_of)" "$(overlap masks <(grey "$TRUTH" -vf trim=start_frame=50:end_frame=60))"
    score c --live --train 60 | json_holds '.mean_f == null'
    says 'all its labelled frames went to training'
}

test_sbi_is_paired_by_number_and_folders_are_searched() {
    make_cdnet set/a 0 Street_2_
    make_cdnet set/deeper/b 0 in
    make_cdnet set/empty 0 in lut=0
    echo '0 60' >set/deeper/b/temporalROI.txt
    # Labels that were one frame out would give a recall of 0.96.
    score set | json_holds '(.sequences | map(.name) == ["a", "b", "empty"] and all(.frames == 60) and
        .[0].recall > 0.98 and .[0].tp == .[1].tp and .[2].f == null and .[2].recall == null) and
        .mean_f == .sequences[0].f and .total.fp == (.sequences | map(.fp) | add)'
}

test_scripts_read_the_same_in_any_encoding_and_case() {
    local convert
    make_wallflower set/w
    make_cdnet set/c 1 in
    echo '21 60' >set/c/temporalROI.txt
    score set >expected
    json_holds '.sequences | length == 2' expected
    mv set/w/script.txt set/c/temporalROI.txt .
    for convert in 'sed s/$/\r/' 'tr \n \r' 'sed 1s/^/\xef\xbb\xbf/' 'iconv -t UTF-16' 'iconv -t UTF-16BE' 'tr a-z A-Z'; do
        $convert <script.txt >set/w/Script.TXT
        $convert <temporalROI.txt >set/c/temporalroi.txt
        score set | cmp - expected
    done
}

test_the_paper_preset_gives_its_objective_and_gap() {
    make_wallflower w
    score w --preset paper --train 30 --lambda 0.1 | json_holds '.sequences[0] | .objective > 0 and .gap <= 1e-4 and .f > 0.6'
}

test_a_report_draws_each_frame_and_lists_the_worst() {
    make_cdnet 'c,"1"' 1 in
    echo '41 60' >'c,"1"/temporalROI.txt'
    score 'c,"1"' --report report >/dev/null
    equal "$(find report -name '*.png' | wc -l) $(size_of 'report/c,"1"-000041.png')" '20 1000x120'
    cmp <(grey 'report/c,"1"-000041.png' -vf crop=200:120:600:0) <(grey "$TRUTH" -vf 'select=eq(n\,40)')
    equal "$(grep -c '^"c,""1""",[0-9]*,[0-9]*,[0-9]*,"c,""1""-0000[0-9]*.png"$' report/worst.csv)" 10
    awk -F, 'NR > 1 { print $4 + $5 }' report/worst.csv | sort -nrc
    refuses 1 'it exists' eval 'c,"1"' --report report
}

test_a_broken_folder_is_named() {
    mkdir bare
    refuses 1 'bare: no labelled sequence' eval bare
    refuses 1 'gone: No such file' eval gone
    make_cdnet c 1 in
    echo 'ten twenty' >c/temporalROI.txt
    refuses 1 'temporalROI.txt: it must hold two' eval c
    echo '1 60' >c/temporalROI.txt
    echo broken >c/input/in000030.png
    if score c; then fail 'a frame was left out of the score'; fi
    says 'no score'
    ff -i "$TRUTH" -frames:v 1 -s 10x10 c/groundtruth/gt000001.png
    refuses 1 'gt000001.png: it is 10x10' eval c --train 9 --threads 1
    rm c/groundtruth/gt000005.png
    refuses 1 'frame 5 has no ground truth' eval c
    make_wallflower w
    sed -i /Evaluate/d w/script.txt
    refuses 1 'script.txt: it has no line' eval w
}

run_tests
