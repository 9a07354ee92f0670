#!/usr/bin/env bash
# Certificates, clocks and playlists, from the servers of server.py on loopback.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

# certify NAME [OPTIONS...]: NAME.crt, self-signed unless the options say otherwise, and NAME.pem with its key.
certify() {
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj '/CN=IP Camera' "${@:2}" \
        -keyout "$1.key" -out "$1.crt" 2>/dev/null
    cat "$1.key" "$1.crt" >"$1.pem"
}
issue() { certify "$1" -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE "${@:2}"; }

# verifies KIND SCHEME PATH
verifies() {
    certify own
    certify namesake
    serve "$1" --tls own.pem
    refuses 1 'certificate.*--insecure' run "$2://$host/$3" --ca-file namesake.crt
    refuses 1 'certificate.*--insecure' run "$2://me:word@$host/$3"
    if grep -E 'GET|OPTIONS' requests; then fail 'an untrusted server was asked'; fi
    run "$2://$host/$3" --insecure --duration 1 --stats - | lines_hold 'length > 5'
    run "$2://me:word@$host/$3" --ca-file own.crt --duration 1 --stats - | lines_hold 'length > 5'
}

test_https_is_verified() {
    film c.mkv 2 0 1
    verifies http https c.mkv
}

test_rtsps_is_verified() {
    film served.h264 30 0 1
    verifies rtsp rtsps cam
    equal "$(grep -c TEARDOWN requests)" 2
}

test_a_cameras_own_certificate_may_bear_any_name() {
    local name
    film c.mkv 1 0 1
    certify ca -subj /CN=Maker
    certify address -addext subjectAltName=IP:127.0.0.9
    certify wildcard -addext 'subjectAltName=email:a@camera.invalid,DNS:*.camera.invalid'
    issue issued
    cat {address,wildcard,issued}.crt >cameras.crt
    for name in address wildcard issued; do
        serve http --tls $name.pem
        run "https://$host/c.mkv" --ca-file cameras.crt --stats - | lines_hold 'length == 25'
    done
    openssl x509 -in issued.crt -outform der -out issued.der
    refuses 1 'no certificate in PEM form' run "https://$host/c.mkv" --ca-file issued.der
}

test_what_an_authority_issues_must_name_the_host() {
    film c.mkv 1 0 1
    certify ca -subj /O=Maker/CN=camera.invalid
    issue misnamed -subj /CN=camera.invalid
    issue named -addext subjectAltName=IP:127.0.0.1
    serve http --tls misnamed.pem
    refuses 1 'another name' run "https://$host/c.mkv" --ca-file ca.crt
    serve http --tls named.pem
    run "https://$host/c.mkv" --ca-file ca.crt --stats - | lines_hold 'length == 25'
    lacks 'not verified' err
    ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=$PF_TOOLS/libother_tls.so run "https://$host/c.mkv" --ca-file ca.crt
    says 'not verified: without GnuTLS'
}

test_the_segments_of_a_playlist_are_verified() {
    certify own
    film c.ts 2 0 1
    serve http --tls own.pem
    printf '%s\n' '#EXTM3U' '#EXT-X-TARGETDURATION:2' '#EXTINF:2,' "https://$host/c.ts" '#EXT-X-ENDLIST' >c.m3u8
    serve http
    refuses 1 certificate run "http://$host/c.m3u8"
    run "http://$host/c.m3u8" --ca-file own.crt --stats - | lines_hold 'length == 50'
}

test_a_password_is_hidden_wherever_it_is_typed() {
    hides() { ! run "$@" && lacks Secret99 err; }
    film c.mkv 3 1 2
    serve http
    run "http://$host/c.mkv?psw=My@Secret99&sig=Secret99" --events e.jsonl
    lacks Secret99 e.jsonl err
    hides "admin:Secret99@$host/cam"
    hides "rtsp:/admin:Secret99@$host/cam"
    hides "$host/snap%d.jpg?pw=Secret99"
    hides demo "--roi=http://admin:Secret99@$host/r.png"
    hides demo --threads "http://$host/Secret99"
    refuses 2 'unknown command' "rtsp://admin:Secret99@$host/cam"
    lacks Secret99 err
}

test_ctrl_c_sends_a_teardown() {
    film served.h264 200 0 1
    serve rtsp
    "$PROXFLOW" run "rtsp://$host/cam" --stats s.jsonl 2>err &
    eventually has_lines s.jsonl 5
    stops INT $!
    eventually grep -q TEARDOWN requests
}

test_the_timeout_is_for_silence_and_not_for_the_whole_opening() {
    film served.h264 30 0 1
    serve rtsp --delay 1
    run "rtsp://$host/cam" --timeout 3 --duration 0.5 --stats - | lines_hold 'length > 0'
}

test_in_an_outage_events_are_written_and_the_duration_ends() {
    film c.ts 4 2 4 null -muxrate 300k
    serve http
    "$PROXFLOW" run "http://$host/paced/4/c.ts" --train 10 --events e.jsonl 2>err &
    eventually has_lines e.jsonl 1
    stops INT $!
    serve http
    timeout "$PATIENCE" "$PROXFLOW" run "http://$host/paced/4/c.ts" --duration 5 2>err
    says reconnecting
}

test_a_clock_that_jumps_ahead_is_not_believed() {
    film 1.ts 1 9 9
    film 2.ts 2 9 9 null -output_ts_offset 3600
    cat 1.ts 2.ts >c.ts
    serve http
    run "http://$host/paced/3/c.ts" --duration 2.5 --stats - | lines_hold '.[-1].time > 1.2'
}

test_a_slow_cameras_rate_is_measured() {
    mkdir j
    film c.mkv 9 4 8 framestep=25
    ff -i c.mkv -q:v 3 j/%03d.jpg
    serve http
    run "http://$host/mjpeg/1.25/j" --train 3 --duration 7 --events e.jsonl --mask m.y4m
    json_holds '.end - .start > 2' e.jsonl
    at_least 5 "$(probe m.y4m -show_entries stream=r_frame_rate)"
}

test_live_hls_is_paced_and_reconnected() {
    film c.mkv 60 99 99
    ffmpeg -nostdin -v quiet -re -i c.mkv -c copy -hls_time 1 -hls_flags temp_file live.m3u8 &
    eventually test -e live2.ts
    serve http
    "$PROXFLOW" run "http://$host/chunked/live.m3u8" --train 5 --stats s.jsonl 2>err &
    local pid=$!
    eventually has_lines s.jsonl 100
    kill "$server"
    eventually says reconnecting
    stops INT "$pid"
    lines_hold '.[0].learning and .[-1].dropped < length' s.jsonl
}

test_a_server_without_ranges_gives_a_whole_mp4() {
    film c.mp4 6 1 2 noise=alls=20:allf=t
    serve http
    run "http://$host/c.mp4" --stats - | lines_hold 'length == 150 and all((.learning or .damaged) | not)'
}

test_a_recording_without_a_length_is_asked_for_once() {
    film c.mkv 4 2 3
    serve http
    run "http://$host/chunked/c.mkv" --train 20 --stats - | lines_hold 'length == 100'
    says 'first 20 frames get no masks'
    equal "$(grep -c GET requests)" 1
}

test_a_camera_is_reconnected_whatever_it_answers_meanwhile() {
    film live.mp4 2 0 1 null -movflags frag_every_frame+empty_moov+default_base_moof+skip_trailer
    ff -i live.mp4 -frames:v 1 offline.jpg
    serve http
    "$PROXFLOW" run "http://$host/turns/live.mp4,offline.jpg,offline.jpg,live.mp4" 2>err &
    eventually says reconnected
    stops INT $!
    at_least "$(grep -c GET requests)" 4
    lacks 'frames change' err
}

test_an_address_can_come_from_a_file() {
    film c.mkv 3 1 2
    serve http
    printf '\xef\xbb\xbf http://me:Secret99@%s/c.mkv \r\n\r\n' "$host" >door.url
    run --input-file door.url --events e.jsonl
    lacks Secret99 e.jsonl err
    echo another >>door.url
    refuses 1 'one line' run --input-file door.url
    lacks Secret99 err
    refuses 2 'either an input' run demo --input-file door.url
}

run_tests
