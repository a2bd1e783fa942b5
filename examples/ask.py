#!/usr/bin/env python3
"""Asks an orbitq server one question and prints the answer, however long its job takes.

    ./ask.py solve question.json

Or, from your own code: ask("solve", {"N": 10, ...}). It needs only the standard library.
ORBITQ_URL names the server, ORBITQ_API_KEY its key, and ORBITQ_WAIT the seconds before a job is followed.
"""

import json
import os
import sys
import time
import urllib.error
import urllib.request

URL = os.environ.get("ORBITQ_URL", "http://localhost:3000")
KEY = os.environ.get("ORBITQ_API_KEY")
WAIT = int(os.environ.get("ORBITQ_WAIT", "10"))


class Problem(Exception):
    """An error from the server. Match its code, never its wording."""

    def __init__(self, document):
        super().__init__(f"{document['code']}: {document['detail']}")
        self.code = document["code"]


def call(route, body=None):
    """The status and the JSON of a reply. A body makes it a POST."""
    headers = {"Content-Type": "application/json", "Prefer": f"wait={WAIT}"}
    if KEY:
        headers["Authorization"] = f"Bearer {KEY}"
    data = None if body is None else json.dumps(body).encode()
    try:
        with urllib.request.urlopen(urllib.request.Request(URL + route, data, headers), timeout=WAIT + 60) as reply:
            return reply.status, json.load(reply)
    except urllib.error.HTTPError as error:
        if error.headers.get_content_type() != "application/problem+json":
            raise
        raise Problem(json.load(error)) from None


def ask(analysis, question):
    status, reply = call(f"/{analysis}", question)
    if status != 202:
        return reply
    while reply["state"] in ("queued", "running"):
        time.sleep(1)
        _, reply = call(f"/jobs/{reply['id']}")
    # For a job that failed or was cancelled, this raises the error.
    return call(f"/results/{reply['id']}")[1]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        with sys.stdin if sys.argv[2] == "-" else open(sys.argv[2], encoding="utf-8") as file:
            print(json.dumps(ask(sys.argv[1], json.load(file))))
    except (Problem, OSError, json.JSONDecodeError) as error:
        sys.exit(str(error))
