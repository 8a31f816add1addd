"""The files in a release's folder, and how they are written and read.

| File | Holds |
| --- | --- |
| `interface.json` | The commit, and its Python names, commands, variables and routes |
| `sqlite.db.gz`, `postgresql.sql.gz` | A database of each kind, as the release left it |
| `archive.jsonl.gz` | The release's export of the SQLite database |
| `sqlite.answers.json.gz`, `postgresql.answers.json.gz` | What the release's API answered about each database |
"""

import csv
import gzip
import io
import json
import sys
from pathlib import Path

from tests.servers import command

HERE = Path(__file__).parent
INTERFACE, ARCHIVE = "interface.json", "archive.jsonl.gz"
DATABASES = {"sqlite": "sqlite.db.gz", "postgresql": "postgresql.sql.gz"}
ANSWERS = {"sqlite": "sqlite.answers.json.gz", "postgresql": "postgresql.answers.json.gz"}


def releases():
    return sorted(file.parent for file in HERE.glob(f"*/{INTERFACE}"))


def read(file):
    return gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()


def write(file, data):
    file.write_bytes(gzip.compress(data, mtime=0) if file.suffix == ".gz" else data)


def succeed(*words, **options):
    """Runs a command that must succeed, and returns its output."""
    done = command(*words, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def callables(python=sys.executable):
    """Describes the Python names and the commands that are installed for an interpreter."""
    return json.loads(succeed(HERE / "interface.py", program=python))


def answer(http, path, body=None, key=None):
    """Gets a path, or posts a body to it. A table comes back as rows by heading, so that it can gain columns."""
    headers = {"Idempotency-Key": key} if key else {}
    response = http.get(path) if body is None else http.post(path, json=body, headers=headers)
    assert response.is_success, f"{path}: {response.status_code} {response.text}"
    if response.headers["content-type"].startswith("text/csv"):
        return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))
    return response.json()
