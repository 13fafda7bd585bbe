#!/bin/sh
# PrairieLearn starts this as /grade/tests/run.sh, and reads the results only after exit code 0.
cd "$(dirname "$0")/.." || exit 1
mkdir -p results student
[ -x tests/hence ] || chmod +x tests/hence

set --
[ ! -f data/data.json ] || set -- --metadata data/data.json
tests/hence grade tests/sheet.toml student --platform prairielearn "$@" \
    --feedback @FEEDBACK@ -o results/results.json ||
    echo '{"gradable": false, "format_errors": ["The autograder failed. Please tell your instructor."]}' \
        >results/results.json
