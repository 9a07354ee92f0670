#!/usr/bin/env bash
# The commands of the README and the guides, as they are printed there.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

from_readme() { recipe ../README.md "$@" | sed 's|^scripts/run|proxflow run|; s|^build/||' | follow; }

test_the_readme_writes_masks_and_events() {
    cp "$CLIP" clip.mp4
    mkdir card
    film card/1.mp4 6 2 4
    from_readme play mask events
    same_pixels mask.mkv "$PF_CLIPS/masks.mkv"
    equal "$(grep -c '<li id' events/index.html)" 1
}

test_the_readme_scores_a_wallflower_folder() {
    mkdir -p wallflower/Street
    ff -i "$CLIP" -frames:v 60 -start_number 0 wallflower/Street/b%05d.bmp
    ff -i "$PF_CLIPS/truth.mkv" -vf 'select=eq(n\,50)' -frames:v 1 -pix_fmt bgr24 -c:v bmp -f image2 \
        wallflower/Street/hand_segmented_00050.bmp
    printf '%s\n' '00000 - 00039 Train' '00050 Evaluate' >wallflower/Street/script.txt
    from_readme score >out
    at_least "$(awk '$1 == "Street" { print $6 }' out)" 0.7
}

test_a_card() {
    mkdir -p card/DCIM/100MEDIA
    film card/DCIM/100MEDIA/1.mp4 6 9 9 null -metadata creation_time=2024-05-01T12:00:00Z
    film card/DCIM/100MEDIA/2.mp4 6 2 4 null -metadata creation_time=2024-05-01T13:00:00Z
    recipe guides.md card | TZ=UTC follow
    equal "$(wc -l <visits.csv) $(grep -c '<li id' visits/index.html)" '2 1'
    grep -q '100MEDIA/2.mp4",2,"2024-05-01T13:00:02' visits.csv
}

test_a_security_camera_goes_on_after_a_restart() {
    film camera.mp4 6 2 4
    recipe guides.md address security security | sed 's|rtsp://user:password@camera/live|camera.mp4|' | follow
    equal "$(stat -c %a door.url) $(wc -l <door/events.csv) $(grep -c '<li id' door/index.html)" '600 3 2'
    lines_hold 'map(.type) == ["start", "end", "start", "end"]' door/alerts.jsonl
}

test_a_laboratory() {
    film arena.mp4 4 0 4
    film empty.mp4 1 9 9
    local label
    for label in laboratory empty-arena; do
        recipe guides.md $label | follow
        equal "$(head -n 1 tracks.csv)" frame,time,id,x,y,width,height,area
        at_least "$(awk -F, '$6 == 20 && $7 == 30' tracks.csv | wc -l)" 60
    done
    equal "$(frames_in check.mp4)" 100
}

test_a_phone() {
    ff -i "$CLIP" -vf 'crop=180:100:10+4*sin(n/5):10+4*cos(n/7):exact=1' -crf 14 phone.mp4
    recipe guides.md phone | follow
    says 'foreground [4-9]\.'
    equal "$(frames_in overlay.mp4) $(probe cutout.mov -show_entries stream=pix_fmt)" "$FRAMES argb"
}

test_troubleshooting() {
    cp "$CLIP" clip.mp4
    recipe troubleshooting.md look more less region | follow
    equal "$(size_of look.mp4) $(size_of background.png)" "$SIZE $SIZE"
    has_lines more.csv 2
    has_lines less.csv 2
    at_least "$(awk -F, 'NR == 2 { print $5 }' region.csv)" 60
}

test_the_worked_example_of_the_method() {
    mkdir build
    ln -s "$EXAMPLES" build/examples
    equal "$(recipe method.md example | follow | awk 'NR == 1 { for (i = 1; i <= NF; i++) printf "%g ", $i }')" \
        '0 0 0 0 0 0 1.5 1.5 1.5 1.5 '
}

run_tests
