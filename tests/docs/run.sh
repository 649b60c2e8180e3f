#!/bin/sh
# Run the code of the Markdown files that are named. Run by `make test-docs`.
#
# A block marked c or cpp is a program if it has a main(), and a block marked ini is a problem if it has a
# [mesh]. Each must exit with 0. They run in a scratch folder that holds examples/ and a copy of
# examples/problems/*, and the blocks of a page run in their order.
set -eu
. tests/support/steps.sh

checkout=$PWD
build=$(cd "$BUILD" && pwd)
mkdir "$scratch/blocks" "$scratch/work"
cp -R examples examples/problems/* "$scratch/work"

# Prints "PAGE:LINE FILE" for each block to run.
awk -v folder="$scratch/blocks" '
    FNR == 1 { kind = "" }
    /^ *```/ && kind == "" { kind = $0; sub(/^ *``` */, "", kind); kind = "." kind; start = FNR; text = ""; next }
    /^ *```/ {
        if (kind ~ /^\.(c|cpp)$/ && text ~ /int main *\(/ || kind == ".ini" && text ~ /\[mesh\]/) {
            file = folder "/" ++count kind
            if (kind != ".ini")
                printf "#line %d \"%s\"\n", start + 1, FILENAME > file
            printf "%s", text > file
            close(file)
            print FILENAME ":" start, file
        }
        kind = ""
    }
    kind != "" { text = text $0 "\n" }
' "$@" > "$scratch/list"
[ -s "$scratch/list" ] || { echo "There is nothing to run in $*."; exit 1; }

# The compiler's command and the flags are lists of words, so they stay unquoted.
compile_and_run() {
    $1 -Wall -Wextra -Werror -I"$checkout/include" "$2" -o program -L"$build/lib" -Wl,-rpath,"$build/lib" \
        ${3:-} -ldgmesh-bicgqoi -ldgmesh -lbicgqoi -lm && ./program
}

run_problem() {
    cp "$1" problem.ini && "$build/bin/dgmesh" problem.ini
}

cd "$scratch/work"
while read -r place file; do
    if ! grep -q '<bicgqoi_petsc.h>' "$file"; then
        case $file in
        *.c) step "$place" compile_and_run "$CC -std=c99" "$file" ;;
        *.cpp) step "$place" compile_and_run "$CXX -std=c++11" "$file" ;;
        *.ini) step "$place" run_problem "$file" ;;
        esac
    elif [ -n "$PETSC_FLAGS" ]; then
        step "$place" compile_and_run "$CC" "$file" "-lbicgqoi-petsc $PETSC_FLAGS"
    else
        echo "skip  $place needs PETSc"
    fi < /dev/null
done < "$scratch/list"
