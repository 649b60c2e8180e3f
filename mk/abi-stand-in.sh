#!/bin/sh
# Usage: abi-stand-in.sh LIBRARY HEADER. Prints C that has a variable for each function that the library exports
# and for each enumeration that its headers define, with the type that a user sees.
set -eu

echo "#include <$2>"
nm -D --defined-only "$1" | awk '$2 == "T" { sub(/@.*/, "", $3); print "__typeof__(" $3 ") *" $3 "_function;" }'
folder=include/${2%.h}
[ -d "$folder" ] || folder=
cat "include/$2" ${folder:+"$folder"/*.h} | sed -n 's/^\(typedef \)\{0,1\}enum \([a-z_]*\) {.*/enum \2 \2_enumeration;/p'
