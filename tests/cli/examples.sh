#!/usr/bin/env bash
# The examples, run small.
# shellcheck source=tests/cli/lib.sh
. "$(dirname "$0")/lib.sh"

test_prox_prints_the_known_answers() {
    local problem
    for problem in "$PF_TEST_DATA"/vectors/*.problem; do
        "$EXAMPLES/prox" "$problem" >out
        equal "$(wc -l <out)" 2
        paste <(xargs -n 1 <out) <(xargs -n 1 <"${problem%problem}expected") |
            awk 'NF != 2 || ($1 - $2) ^ 2 > 1e-18 || ($1 == 0) != ($2 == 0) { exit 1 }'
    done
    iconv -t UTF-16 "$problem" >wide
    "$EXAMPLES/prox" wide | cmp - out
}

test_prox_names_what_is_wrong() {
    rejects() { echo "$1" >problem && PROXFLOW=$EXAMPLES/prox ASAN_OPTIONS=detect_leaks=0 refuses 1 "$2" problem; }
    rejects '2 1 1  1 2  1 1 2' 'out of range'
    rejects '2 1 1  1 2  1 0' 'no members'
    rejects '2 1 1  1 2  0 1 0' 'not positive'
    rejects '2 1 1  1 nan  1 1 0' NaN
    rejects '2 1 1  1 2,5  1 1 0' 'not a number'
    rejects '2 1 1  1 2  1 2 0' 'ends before'
}

test_separate_turns_frames_into_masks() {
    ff -i "$CLIP" -f rawvideo -pix_fmt rgb24 - | "$EXAMPLES/separate" 200 120 >masks
    after_learning() { tail -c $((80 * 200 * 120)); }
    at_least "$(overlap <(after_learning <masks) <(grey "$PF_CLIPS/truth.mkv" | after_learning))" 0.68
}

test_fista_ends_nearer_than_subgradient_descent_and_is_sparse() {
    OPENBLAS_NUM_THREADS=1 "$EXAMPLES/regression" 1 3 >out
    tail -n 2 out | xargs | awk '{ exit !($2 < $3 && $5 > 100 && $6 == 0) }'
}

test_hierarchy_denoises_and_draws_its_atoms() {
    OPENBLAS_NUM_THREADS=1 "$EXAMPLES/hierarchy" "$CLIP" atoms.pgm 120 14 >out
    awk 'NR > 1 && $3 == 14 && $5 > 0 && $5 < 0.02 { good++ } END { exit good != 3 }' out
    size_of atoms.pgm | grep -q '^378x'
}

run_tests
