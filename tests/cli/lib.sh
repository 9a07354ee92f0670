# shellcheck shell=bash
# Runs every function named test_* in its own empty folder, stops it at its first failing command,
# and reports in TAP. meson sets PROXFLOW, PF_TOOLS, PF_CLIPS and PF_TEST_DATA.
# PF_ONLY=words runs only the tests whose names go on with those words.
unset DISPLAY WAYLAND_DISPLAY
export LC_ALL=C.UTF-8

# The clip is the start of the demo, at half its size.
# shellcheck disable=SC2034
CLIP=$PF_CLIPS/plain.mp4 FRAMES=140 SIZE=200x120 EXAMPLES=${PF_EXAMPLES:-$PF_TOOLS/../examples}
# Seconds after which a wait counts as a hang. No passing test comes near it.
PATIENCE=${PF_PATIENCE:-120}

ff() { ffmpeg -nostdin -v error -y "$@"; }
run() { "$PROXFLOW" run "$@" 2>err; }

fail() {
    echo "$*" >&2
    return 1
}
# None of these holds for the empty output of a command that failed.
equal() { [[ -n $1 && $1 == "$2" ]] || fail "'$1' is not '$2'"; }
is_empty() { [[ -f $1 && ! -s $1 ]] || fail "$1 is missing or not empty"; }
lines_hold() { jq -se "length > 0 and ($1)" "${@:2}"; }
json_holds() { lines_hold "length == 1 and (.[0] | $1)" "${@:2}"; }
at_least() { awk "BEGIN { exit !($1 >= $2) }" || fail "$1 is below $2"; }
says() { grep -q -- "$1" err || fail "'$1' is not in: $(cat err)"; }
lacks() {
    local file
    for file in "${@:2}"; do
        [[ -s $file ]] || fail "$file is missing or empty"
        ! grep -qa -- "$1" "$file" || fail "'$1' is in $file"
    done
}
absent() { [[ ! -e $1 ]] || fail "$1 exists"; }

# refuses CODE WORDS ARGUMENTS...: proxflow exits with the code, and says one line with the words.
refuses() {
    local code=0
    "$PROXFLOW" "${@:3}" >out 2>err || code=$?
    equal "$code" "$1"
    says "$2"
    equal "$(grep -cv '^[0-9]* frames, ' err)" 1
}

# A process substitution loses its status, so two failures must not compare equal.
unlike_any() { echo "failure in process $BASHPID" && false; }
probe() { ffprobe -v error -select_streams v -of csv=p=0:s=x "${@:2}" "file:$1"; }
frames_in() { probe "$1" -count_frames -show_entries stream=nb_read_frames | sed -n '1s/[^0-9].*//; 1p'; }
size_of() { probe "$1" -show_entries stream=width,height | sed -n '1s/^\([0-9]*x[0-9]*\).*/\1/p'; }
times_in() { probe "$1" -show_entries packet=pts_time | grep -o '^[0-9.]\+' | sort -n | xargs printf '%.3f\n' || unlike_any; }
grey() { ff -i "file:$1" -vsync 0 "${@:2}" -f rawvideo -pix_fmt gray - || unlike_any; }
hashes() { ff -i "file:$1" -map v -vsync 0 -f framemd5 - | awk -F', *' '!/^#/ { print $NF }' || unlike_any; }
same_pixels() { cmp <(grey "$1") <(grey "$2"); }
# Intersection over union of two streams of raw masks. Fails unless they hold only 0 and 255.
overlap() { "$PF_TOOLS/overlap" "$@"; }

# film FILE SECONDS FROM TO [FILTERS [OPTIONS...]]: a still scene, in which a 20x30 box moves right at
# 25 pixels a second between those times. The filters come after it.
film() {
    ff -f lavfi -i "smptebars=s=160x120:r=25:d=$2" -f lavfi -i color=0x302018:s=20x30 -lavfi \
        "overlay=x='10+25*(t-$3)':y=20:shortest=1:enable='between(t,$3,$4-0.01)',${5:-null}" \
        -c:v libx264 -preset ultrafast -g 25 -pix_fmt yuv420p "${@:6}" "file:$1"
}
# events_are FILE [START END]...: to within a fifth of a second.
events_are() {
    [[ -f $1 ]] || fail "$1 is missing"
    jq -se --argjson times "[$(IFS=, && echo "${*:2}")]" \
        '[.[] | .start, .end] | length == ($times | length) and ([., $times] | transpose | all(.[0] - .[1] | fabs <= 0.2))' "$1" ||
        fail "the events are not ${*:2}: $(cat "$1")"
}

# recipe PAGE LABEL...: prints the blocks of a page under docs/ that start with ```sh and that label.
recipe() {
    local label
    for label in "${@:2}"; do
        sed -n "/^\`\`\`sh $label\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$PF_TEST_DATA/../../docs/$1" | grep .
    done
}
# follow: runs the commands on stdin as a user would, with this proxflow.
follow() { HOME=$PWD PATH=${PROXFLOW%/*}:$PATH bash -eo pipefail -c "$(cat)" 2>err; }

# eventually COMMAND...: waits for the command to succeed.
eventually() {
    local deadline=$((SECONDS + PATIENCE))
    until "$@" 2>/dev/null; do
        ((SECONDS <= deadline)) || fail "never so: $*" || return 1
        sleep 0.05
    done
}
has_lines() { (($(wc -l <"$1") >= $2)); }
has_ended() { ! kill -0 "$1"; }

# helper NAME ARGUMENTS...: runs a Python program of this folder, with Debian's own packages.
helper() { exec /usr/bin/python3 -B "$PF_TEST_DATA/../cli/$1.py" "${@:2}"; }
# serve KIND [OPTIONS...]: starts server.py, and sets `server` and `host`.
# shellcheck disable=SC2034
serve() {
    rm -f port
    helper server "$@" >port 2>>requests &
    server=$!
    eventually has_lines port 1
    host=127.0.0.1:$(cat port)
}

# stops SIGNAL PID: the signal ends the process, with exit code 0.
stops() {
    kill "-$1" "$2"
    eventually has_ended "$2"
    wait "$2"
}

# A function that runs in the background has children of its own, which would outlive it.
kill_children() {
    local child
    for child in $(pgrep -P "$1"); do
        kill_children "$child"
        kill -KILL "$child"
    done 2>/dev/null
}

run_test() (
    set -eE -o pipefail
    shopt -s inherit_errexit
    trap 'echo "${FUNCNAME[*]}:$LINENO: $BASH_COMMAND" >&2; cat err >&2 2>/dev/null' ERR
    trap 'kill_children $BASHPID || true' EXIT
    cd "$2"
    "$1"
)

run_tests() {
    local names name folder number=0
    mapfile -t names < <(compgen -A function "test_${PF_ONLY:-}")
    echo "1..${#names[@]}"
    for name in "${names[@]}"; do
        folder=$(mktemp -d)
        run_test "$name" "$folder" >"$folder.log" 2>&1 </dev/null
        case $? in
        0) echo "ok $((++number)) - ${name#test_}" ;;
        77) echo "ok $((++number)) - ${name#test_} # SKIP $(tail -n 1 "$folder.log")" ;;
        *)
            echo "not ok $((++number)) - ${name#test_}"
            cat "$folder.log" >&2
            ;;
        esac
        chmod -R u+rwx "$folder"
        rm -rf "$folder" "$folder.log"
    done
}
