# For the shell tests: a scratch folder, and steps that show their output only if they fail.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 1' INT TERM

# Usage: step NAME COMMAND [ARGUMENT...]. `set -e` does not act inside the command, so join its parts with &&.
step() {
    step_name=$1
    shift
    if "$@" > "$scratch/log" 2>&1; then
        echo "ok    $step_name"
    else
        cat "$scratch/log"
        echo "FAIL  $step_name"
        exit 1
    fi
}
