#!/bin/sh
# Includes between the folders of lib/ point one way, and a library sees only lib/common of the others' files.
set -eu

# A line "FOLDER INCLUDED-FOLDER FILE HEADER" for each include that leaves its folder.
edges=$(cd lib && grep -r '^#include ".*/' . |
    sed -E 's|^\./((.*)/[^/]*):#include "((.*)/[^/]*)".*|\2 \4 \1 \3|' | awk '$1 != $2' | sort)
failed=0

if echo "$edges" | awk '{ split($1, from, "/"); split($2, to, "/") }
    from[1] != to[1] && to[1] != "common" { print "lib/" $3 " includes " $4 ", which is private to another library" }' |
    grep .; then
    failed=1
fi

if grep -rn '^#include <dgmesh' lib/common lib/bicgqoi lib/petsc || grep -rn '^#include <bicgqoi' lib/common lib/dgmesh; then
    echo 'These include a library that they must not depend on.'
    failed=1
fi

if ! complaint=$(echo "$edges" | cut -d ' ' -f 1,2 | tsort 2>&1 > /dev/null); then
    echo 'The includes form a cycle. These are the first for each pair of its folders:'
    echo "$edges" | awk -v complaint="$(echo $complaint) " \
        'index(complaint, " " $1 " ") && index(complaint, " " $2 " ") && !seen[$1, $2]++ { print "    lib/" $3 ": " $4 }'
    failed=1
fi
exit $failed
