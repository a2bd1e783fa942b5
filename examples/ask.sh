#!/bin/sh
# Asks an orbitq server one question and prints the answer, however long its job takes. It needs only curl.
#   ./ask.sh solve question.json
# ORBITQ_URL names the server, ORBITQ_API_KEY its key, and ORBITQ_WAIT the seconds before a job is followed.
set -eu
url=${ORBITQ_URL:-http://localhost:3000}
analysis=${1:?Name an analysis, such as solve}
question=${2:?Name a JSON file, or - for standard input}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
trap 'exit 130' INT
# In a file, the key stays out of the list of processes.
echo "${ORBITQ_API_KEY:+Authorization: Bearer $ORBITQ_API_KEY}" >"$work/key"

# Leaves the status in $status and the body in $work/reply. An error ends the script.
call() {
  status=$(curl --silent --show-error --header "@$work/key" --output "$work/reply" --write-out '%{http_code}' "$@")
  case $status in 200 | 202) ;; *) cat "$work/reply" >&2 && echo >&2 && exit 1 ;; esac
}

call "$url/$analysis" --header 'Content-Type: application/json' --header "Prefer: wait=${ORBITQ_WAIT:-10}" \
  --data-binary "@$question"
if [ "$status" = 202 ]; then
  id=$(grep -Eo '[0-9a-f]{64}' "$work/reply" | head -n 1)
  while grep -Eq '"state":"(queued|running)"' "$work/reply"; do
    sleep 1
    call "$url/jobs/$id"
  done
  # For a job that failed or was cancelled, this gives the error.
  call "$url/results/$id"
fi
cat "$work/reply"
echo
