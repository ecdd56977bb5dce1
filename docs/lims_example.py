"""Submit a laboratory's results to Prova. It needs only Python's standard library.

    PROVA_TOKEN=… python lims_example.py https://prova.example.org results.json

results.json holds every result of the round, by parameter:

    {"diesel.density": {"value": "835.2", "method": "EN ISO 12185"},
     "diesel.sulfur": {"remark": "<3.0"}}
"""

import json
import os
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

PORTAL, RESULTS = sys.argv[1:]
HEADERS = {
    "Authorization": f"Bearer {os.environ['PROVA_TOKEN']}",
    "Content-Type": "application/json",
}


def call(path: str, body: dict | None = None) -> dict:
    """GET, or with a body POST. An error ends the program, with every fault listed."""
    data = None if body is None else json.dumps(body).encode()
    try:
        with urlopen(Request(f"{PORTAL}/api/v1/{path}", data, HEADERS), timeout=60) as answer:
            return json.load(answer)
    except HTTPError as answer:
        error = json.load(answer)["error"]
        faults = ["{parameter}, {field}: {message}".format(**d) for d in error["details"]]
        sys.exit("\n".join([error["message"], *faults]))


results = json.loads(Path(RESULTS).read_text(encoding="utf-8"))

# Several rounds may be open. Take the one whose grid has these parameters.
matches = []
for enrolment in call("enrolments/?stage=open")["results"]:
    grid = call(f"enrolments/{enrolment['id']}/grid/")
    if grid["editable"] and results.keys() <= {row["parameter"] for row in grid["rows"]}:
        matches.append((enrolment, grid))
if len(matches) != 1:
    sys.exit(f"{len(matches)} open rounds ask for these parameters. Nothing was submitted.")
[(enrolment, grid)] = matches

rows = [{"parameter": parameter, **cells} for parameter, cells in results.items()]
body = {"revision": grid["revision"], "rows": rows}
submission = call(f"enrolments/{enrolment['id']}/submissions/", body)
print(f"Version {submission['number']} counts for code {enrolment['code']}.")
