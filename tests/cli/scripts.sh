#!/usr/bin/env bash
# The scripts that install packages, with stand-ins for apt and dpkg.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

test_a_failed_index_update_stops_the_installation() {
    mkdir bin
    printf '#!/bin/sh\nexit 1\n' >bin/dpkg-query
    printf '#!/bin/sh\n[ "$*" = "-n true" ] || exec "$@"\n' >bin/sudo
    printf '#!/bin/sh\necho "$*" >>calls\ncase "$*" in *update*) exit 100 ;; esac\n' >bin/apt-get
    chmod +x bin/*
    # shellcheck source=/dev/null
    . "$PF_TEST_DATA/../../scripts/lib.sh"
    if PATH=$PWD/bin:$PATH install_packages something 2>err; then fail 'it went on'; fi
    says 'apt-get update failed'
    lacks install calls
}

run_tests
