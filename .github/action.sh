#!/usr/bin/env bash
# The step of action.yml that runs the gate. Its argument is the pincer program.
set -euo pipefail

paths=()
while read -r path; do
	[[ -z $path ]] || paths+=("$path")
done <<<"$INPUT_PATHS"
read -r -d '' -a args <<<"$INPUT_ARGS" || true # read fails at the end of its input
[[ -z $INPUT_BASELINE ]] || args+=(--baseline "$INPUT_BASELINE")
[[ -z ${INPUT_GATE-} ]] || args+=(--gate "$INPUT_GATE")

out=$(mktemp -d "$RUNNER_TEMP/pincer.XXXXXX")
# The log shows text from the input. Until the token, which no input can guess, the runner takes
# none of it for a command. Both streams go through one pipe, so that neither overtakes the token.
token=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
echo "::stop-commands::$token"
status=0
"$1" check ${args[@]+"${args[@]}"} \
	--also "sarif=$out/pincer.sarif" --also "markdown=$out/pincer.md" --also "html=$out/pincer.html" \
	-- ${paths[@]+"${paths[@]}"} 2>&1 || status=$?
printf '\n::%s::\n' "$token"

if [[ -f $out/pincer.md ]]; then
	cat "$out/pincer.md" >>"$GITHUB_STEP_SUMMARY"
	printf '%s\n' "sarif=$out/pincer.sarif" "markdown=$out/pincer.md" "html=$out/pincer.html" >>"$GITHUB_OUTPUT"
fi
exit "$status"
