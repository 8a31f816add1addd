"""Records a released commit's interface, databases and archive in a folder of its own, beside this file.

    ./run python -m tests.releases.record COMMIT

The commit is checked out in a temporary folder, and runs in its own environment there. PostgreSQL must be installed.
"""

import argparse
import json
import os
import re
import secrets
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import psycopg

from tests.releases import interface, work
from tests.releases.fixtures import ANSWERS, ARCHIVE, DATABASES, HERE, INTERFACE, answer, callables, succeed, write
from tests.servers import environment, eventually, free_port, postgres_server, redis_server, running

ROOT = HERE.parent.parent
OPEN = ("queued", "running")
CHECKPOINTS = "SELECT count(checkpoint) FROM epochs JOIN jobs ON jobs.number = epochs.job WHERE jobs.id = '{}'"
PATIENCE_S = 600  # The first job waits for the solver to be compiled.


class Service:
    """The released commands on one database. They run outside this checkout, so that they cannot import from it."""

    def __init__(self, checkout, database_url, redis_url):
        self.program, self.folder, self.database_url = checkout / ".venv/bin/linkwright", checkout.parent, database_url
        self.settings = {
            "database_url": database_url,
            "redis_url": redis_url,
            "queue": secrets.token_hex(4),
            "home": self.folder / "home",
            "cache": self.folder / "cache",
            "log_level": "warning",
        }

    def command(self, *words, **settings):
        return succeed(*words, program=self.program, cwd=self.folder, **self.settings, **settings)

    def start(self, *words, stop=signal.SIGTERM):
        return running([self.program, *words], stop, cwd=self.folder, env=environment(**self.settings))

    @contextmanager
    def api(self):
        port = free_port()
        with (
            self.start("api", "--port", port),
            httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=70) as http,
        ):
            eventually(lambda: http.get("/healthz"), ignoring=[httpx.HTTPError])
            yield http

    def sql(self, statement):
        """Returns the first value that a statement yields, if it yields any."""
        if self.database_url.startswith("sqlite"):
            connection = sqlite3.connect(self.database_url.removeprefix("sqlite:///"), isolation_level=None)
        else:
            connection = psycopg.connect(self.database_url, autocommit=True)
        with closing(connection):
            cursor = connection.execute(statement)
            return cursor.fetchone()[0] if cursor.description else None


def submit(http, kind, request, key=None):
    return f"/v1/{kind}/" + answer(http, f"/v1/{kind}", request, key)["id"]


def ended(http, path, state="succeeded"):
    deadline = time.monotonic() + PATIENCE_S
    while (found := answer(http, f"{path}?wait=60"))["state"] in OPEN and time.monotonic() < deadline:
        pass
    assert found["state"] == state, f"expected the state {state}: {found}"
    return found


def store_ended_work(http):
    """Returns the submissions that had an idempotency key."""
    keyed = [
        {"path": "/v1/jobs", "body": work.WARM, "key": "a job's key"},
        {"path": "/v1/campaigns", "body": work.STUDY, "key": "a campaign's key"},
    ]
    for request in work.SOLVED:
        ended(http, submit(http, "jobs", request))
    for submission in keyed:
        submission["id"] = answer(http, **submission)["id"]
        ended(http, f"{submission['path']}/{submission['id']}")
    ended(http, submit(http, "jobs", work.HOPELESS), "failed")
    endless = submit(http, "jobs", work.ENDLESS)
    eventually(lambda: answer(http, endless)["progress"]["best"] is not None)
    answer(http, f"{endless}/cancel", {})
    assert ended(http, endless, "cancelled")["designs"]
    return keyed


def ask_about_ended_work(http):
    """The lists are filtered so that finishing the open work does not change them."""
    jobs = answer(http, "/v1/jobs")
    assert jobs["next"] is None
    paths = [
        f"/v1/jobs?tag={work.TAG}",
        f"/v1/designs.csv?tag={work.TAG}",
        f"/v1/designs?tag={work.TAG}&mechanism=four-bar&min_rocker=1&sort=relative_rms",
        "/v1/designs?name=timed",
    ]
    for job in (job for job in jobs["items"] if job["state"] not in OPEN):
        paths += [f"/v1/jobs/{job['id']}", f"/v1/jobs/{job['id']}/history"]
        paths += [f"/v1/designs/{design['id']}" for design in job["designs"]]
    for campaign in answer(http, "/v1/campaigns")["items"]:
        if campaign["state"] not in OPEN:
            paths += [f"/v1/campaigns/{campaign['id']}{part}" for part in ("", "/summary", "/runs.csv")]
    return {path: answer(http, path) for path in paths}


def search_by_shape(http):
    """Looks for an open and a closed path, each turned, scaled and moved, and returns the best hits."""
    problems = [
        {"points": [[5 - 3 * y, 3 * x] for x, y in points], "closed": closed, "mechanism": family}
        for points, closed in ((work.HOOK, False), (work.LOOP, True))
        for family in work.FAMILIES
    ]
    queries = [{"problem": problem | {"constraints": {"defaults": "none"}}, "limit": 3} for problem in problems]
    return [{"query": query, "best": answer(http, "/v1/designs/search", query)["items"][0]} for query in queries]


def fill(service, http):
    """Stores ended work, and then kills the worker in the middle of more. Returns the API's answers."""
    with service.start("worker", "--concurrency", 1, stop=signal.SIGKILL):
        answers = {"keyed": store_ended_work(http), "searches": search_by_shape(http)}
        campaign = submit(http, "campaigns", work.RUNNING_STUDY)
        eventually(lambda: answer(http, campaign)["counts"].get("succeeded"))
        job = submit(http, "jobs", work.RUNNING)
        checkpoints = CHECKPOINTS.format(job.rpartition("/")[2])
        eventually(lambda: service.sql(checkpoints) >= 2)
    paths = [campaign, job, submit(http, "jobs", work.QUEUED)]
    answers |= {"ended": ask_about_ended_work(http), "open": {path: answer(http, path) for path in paths}}
    states = [each["state"] for each in answers["open"].values()]
    assert states == ["running", "running", "queued"], f"work ended before the worker was killed: {states}"
    assert service.sql(checkpoints)
    return answers


def dump_sqlite(service):
    copy = service.folder / "copy.db"
    service.sql(f"VACUUM INTO '{copy}'")
    with closing(sqlite3.connect(copy)) as connection:
        connection.execute(f"PRAGMA journal_mode = {service.sql('PRAGMA journal_mode')}")
    return copy.read_bytes()


def dump_postgresql(service, programs):
    """Returns plain statements, without psql's own commands or the settings that PostgreSQL 15 lacks."""
    flags = ["--inserts", "--no-owner", "--no-privileges", "--no-comments", "--encoding=UTF8"]
    script = succeed(*flags, service.database_url, program=programs / "pg_dump")
    return re.sub(r"(?m)^(--|\\|SET transaction_timeout).*\n|^\n", "", script).encode()


def record(checkout, commit):
    """Returns the contents of the release's files, by name."""
    files = {}
    with postgres_server() as postgres, redis_server() as redis_url:
        for kind, url in {"sqlite": f"sqlite:///{checkout.parent}/filled.db", "postgresql": postgres()}.items():
            print(f"Filling a database on {kind} ...", file=sys.stderr)
            service = Service(checkout, url, redis_url)
            service.command("migrate")
            with service.api() as http:
                files[ANSWERS[kind]] = json.dumps(fill(service, http)).encode()
                routes = interface.routes(answer(http, "/openapi.json"))
                if kind == "sqlite":
                    files[ARCHIVE] = http.get("/v1/archive").raise_for_status().content
            # The leases must be over on any machine that runs the tests, whatever its clock says.
            service.sql("UPDATE epochs SET deadline = 0")
            files[DATABASES[kind]] = (
                dump_sqlite(service) if kind == "sqlite" else dump_postgresql(service, postgres.words[0].parent)
            )
    described = {"commit": commit, "variables": interface.variables(checkout), "routes": routes}
    files[INTERFACE] = json.dumps(described | callables(checkout / ".venv/bin/python"), indent=1).encode() + b"\n"
    for name, data in files.items():
        for folder in (checkout.parent, ROOT, Path.home()):
            assert f"{folder}/".encode() not in data, f"{name} holds the path {folder}"
    return files


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.releases.record", description=__doc__.partition("\n")[0])
    parser.add_argument("commit", help="a released commit, or its tag")
    wanted = parser.parse_args().commit
    words = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{wanted}^{{commit}}"]
    if not (commit := subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, text=True).stdout.strip()):
        parser.error(f"{wanted} is not a commit of this repository")
    if earlier := next(HERE.glob(f"*-{commit[:7]}/{INTERFACE}"), None):
        parser.error(f"{wanted} is already recorded in {earlier.parent.relative_to(ROOT)}")
    if not (shutil.which("initdb") or any(Path("/usr/lib/postgresql").glob("*/bin/initdb"))):
        parser.error("PostgreSQL is not installed")
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as temporary:
        checkout = Path(temporary, "checkout")
        subprocess.run(["git", "clone", "--quiet", "--shared", "--no-checkout", ROOT, checkout], check=True)
        subprocess.run(["git", "checkout", "--quiet", "--detach", commit], cwd=checkout, check=True)
        version = subprocess.check_output(["./run", "linkwright", "--version"], cwd=checkout, text=True).split()[-1]
        files = record(checkout, commit)
    folder = HERE / f"{version}-{commit[:7]}"
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        write(folder / name, data)
    size = sum(file.stat().st_size for file in folder.iterdir())
    print(f"Recorded {size / 1000:.0f} kB in {folder.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
