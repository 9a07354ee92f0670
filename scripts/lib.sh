# shellcheck shell=bash disable=SC2034
# What the scripts share: Debian packages, building, and counting tests. Source it from the project's root.

BUILD_PACKAGES=(
    gcc libc6-dev meson ninja-build pkg-config libopenblas-dev libjansson-dev libtiff-dev
    libavformat-dev libavcodec-dev libavfilter-dev libavutil-dev libswscale-dev libgnutls28-dev
    libsdl2-dev libsdl2-ttf-dev libfontconfig-dev fonts-dejavu-core
)
TEST_PACKAGES=(
    libcmocka-dev ffmpeg jq parallel xvfb xdotool bsdutils procps openssl python3 python3-pil chromium
    libgstrtspserver-1.0-dev gstreamer1.0-plugins-good
)

is_installed() {
    dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# Prints to stderr only, since a script's stdout may be a pipe of masks.
install_packages() {
    local package missing=() as_root=()
    # Elsewhere than Debian, meson names whatever is missing.
    command -v dpkg-query >/dev/null || return 0
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID)); then
        if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || sudo -v; }; then
            echo "Some packages are missing. Run this as root, then try again:" >&2
            echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    # Without the option, an index that cannot be fetched is only a warning.
    "${apt[@]}" update -o APT::Update::Error-Mode=any </dev/null >&2 || {
        echo "apt-get update failed, so nothing was installed. Mend the cause above, and try again." >&2
        return 1
    }
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >/dev/null
}

# quietly COMMAND...: shows what it printed only if it fails.
quietly() {
    local log
    log=$("$@" 2>&1 </dev/null) || {
        echo "$log" >&2
        return 1
    }
}

# build FOLDER [MESON-OPTIONS...]
build() {
    if [[ ! -e $1/build.ninja ]]; then
        echo "Building in $1/" >&2
        quietly meson setup "$@"
    elif (($# > 1)); then
        quietly meson configure "$@"
    fi
    quietly ninja -C "$1"
}

# run_tests FOLDER [MESON-TEST-OPTIONS...]: ends with the line "N passed, N failed".
run_tests() {
    local status=0 log=$1/meson-logs/testlog.junit.xml cases failed skipped
    rm -f "$log"
    meson test -C "$@" --print-errorlogs || status=$?
    count() { { grep -oE "<($1)[ />]" "$log" || true; } | wc -l; }
    cases=$(count testcase) failed=$(count 'failure|error') skipped=$(count skipped)
    # A test program that crashes or will not build leaves no failed case behind.
    echo "$((cases - failed - skipped)) passed, $((status && !failed ? 1 : failed)) failed"
    return "$status"
}
