#!/bin/sh
# Fails now, and not at the first submission, if the binary or the sheet cannot be used here.
set -e
source=$(dirname "$0")
[ -f "$source/hence" ] || source=/autograder/source
chmod +x "$source/hence"
"$source/hence" grade "$source/sheet.toml"
