#!/usr/bin/env bash
# Network cameras, played by real servers on loopback that are stopped and started again.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

PASSWORD=s3cret-word

# Nothing moves in it, so any event is false.
make_empty_scene() {
    ff -i "$CLIP" -vf 'trim=end_frame=1,loop=1500:1,setpts=N/25/TB,noise=alls=3:allf=t' -c:v libx264 -preset ultrafast -crf 8 -g 25 served.mkv
}

# These two set `server`.
serve_rtsp() {
    : >ready
    "$PF_TOOLS/rtsp_server" "$port" "$PASSWORD" >ready &
    server=$!
    eventually has_lines ready 1
}
serve_mjpeg() {
    ffmpeg -nostdin -v quiet -re -stream_loop -1 -i served.mkv -q:v 3 -f mpjpeg -listen 1 "http://127.0.0.1:$port/cam" &
    server=$!
    eventually grep -qE "0100007F:$(printf %04X "$port") [0-9A-F:]+ 0[1A]" /proc/net/tcp
}

# survives SERVE SCHEME SIGNAL: the signal is how the server fails.
survives() {
    port=$("$PF_TOOLS/free_port")
    make_empty_scene
    "$1"
    "$PROXFLOW" run "$2://admin:$PASSWORD@127.0.0.1:$port/cam" --train 10 --timeout 3 \
        --stats s.jsonl --events e.jsonl --event-length 0 --mask m.mkv 2>err &
    local pid=$! before
    eventually has_lines s.jsonl 30
    kill "-$3" "$server"
    eventually says reconnecting
    kill -KILL "$server" 2>/dev/null || true
    wait "$server" || true
    before=$(wc -l <s.jsonl)
    # The outage lasts for a failed attempt, and so for two waits.
    helper hang_up "$port" &
    eventually has_ended $!
    "$1"
    eventually has_lines s.jsonl $((before + 30))
    kill -STOP "$server"
    stops INT "$pid"
    says ' [1-9][0-9]* reconnections'
    lines_hold ".[9].learning and (.[10:] | all(.learning | not)) and (map(.time) | . == unique) and
        .[-1].time > length / 25 + 0.3" s.jsonl
    is_empty e.jsonl
    equal "$(frames_in m.mkv)" "$(wc -l <s.jsonl)"
    lacks "$PASSWORD" err s.jsonl m.mkv
}

test_rtsp_comes_back_after_a_restart() { survives serve_rtsp rtsp KILL; }
test_rtsp_times_out_on_a_server_that_hangs() { survives serve_rtsp rtsp STOP; }
test_mjpeg_comes_back_after_a_restart() { survives serve_mjpeg http KILL; }
test_mjpeg_times_out_on_a_server_that_hangs() { survives serve_mjpeg http STOP; }

test_a_first_connection_that_fails_is_an_error_without_the_password() {
    port=$("$PF_TOOLS/free_port")
    refuses 1 'Connection refused' run "rtsp://admin:$PASSWORD@127.0.0.1:$port/cam"
    lacks "$PASSWORD" err
    refuses 1 'Connection refused' run "http://127.0.0.1:$port/cam?user=admin&password=$PASSWORD&x=1"
    lacks "$PASSWORD" err
    refuses 1 'rtsp://[*]: a URL cannot' run "$CLIP" "rtsp://admin:p@/ $PASSWORD@127.0.0.1:$port/cam"
    lacks "$PASSWORD" err
    make_empty_scene
    serve_rtsp
    refuses 1 401 run "rtsp://admin:wrong@127.0.0.1:$port/cam"
    kill -STOP "$server"
    refuses 1 'timed out' run "rtsp://admin:$PASSWORD@127.0.0.1:$port/cam" --timeout 0.5
}

test_events_name_a_stream_without_its_password() {
    port=$("$PF_TOOLS/free_port")
    ln -s "$CLIP" served.mkv
    serve_mjpeg
    "$PROXFLOW" run "http://admin:$PASSWORD@127.0.0.1:$port/cam" --train 20 --events e.jsonl --stats s.jsonl 2>err &
    eventually has_lines s.jsonl 70
    stops INT $!
    equal "$(jq -r .input e.jsonl | uniq)" "http://*@127.0.0.1:$port/cam"
}

test_a_live_source_drops_frames_and_counts_them() {
    # The masks are not read until every frame has been sent.
    { ff -i "$CLIP" -f yuv4mpegpipe - && touch sent; } | run - --live --train 2 --threads 1 --mask - --stats s.jsonl |
        { eventually test -e sent && cat >/dev/null; }
    lines_hold "length < $FRAMES / 2 and length + .[-1].dropped == $FRAMES and .[-1].time == 5.56" s.jsonl
    says "$(jq -s '.[-1].dropped' s.jsonl) dropped"
}

test_a_recording_can_stand_in_for_a_camera() {
    run "$CLIP" --live --train 2 --duration 2 --stats s.jsonl
    lines_hold '.[0].learning and (.[-1] | .time == 1.96 and (.learning | not))' s.jsonl
    at_least "$(sed -n 's/.* in \([0-9.]*\) s .*/\1/p' err)" 1.9
}

run_tests
