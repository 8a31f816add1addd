"""The command, as a user runs it."""

import json
import signal
import socket
import sqlite3
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import linkwright
from linkwright.search.kernels.compiler import cache
from tests.servers import LINKWRIGHT, command, environment, eventually, free_port, running

ROOT = Path(__file__).parents[2]
EIGHT = ROOT / "examples" / "figure-eight.csv"


@pytest.mark.slow
def test_two_commands_at_once_on_a_new_home_both_succeed_and_are_kept(tmp_path, bare, eight):
    home, out = tmp_path / ("a long name with spaces, é and ?%# " * 4), tmp_path / "out"
    with ThreadPoolExecutor() as pool:
        as_text, as_json = pool.map(
            lambda flags: command("solve", EIGHT, "--seed", 1, *flags, home=home), ([], ["--json", "--out", out])
        )
    assert (as_text.returncode, as_json.returncode) == (0, 0), as_text.stderr + as_json.stderr
    job = linkwright.Job.model_validate_json(as_json.stdout)
    assert bare(job) == linkwright.solve(eight, seed=1).designs
    assert f"{job.designs[0].error.rms:.4g}" in as_text.stdout
    rockers = next(line.split()[1:] for line in as_text.stdout.splitlines() if line.startswith("rocker  "))
    assert list(map(float, rockers)) == pytest.approx([design.lengths["rocker"] for design in job.designs], abs=0.005)
    assert linkwright.Job.model_validate_json((out / f"job-{job.id}.json").read_text()) == job
    assert len(list(out.glob("design-*.json"))) == 5
    assert len(json.loads(command("jobs", "list", "--json", home=home).stdout)) == 2
    assert home.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("names_its_database", [False, True])
@pytest.mark.slow
def test_an_interrupted_command_leaves_no_process(tmp_path, eight, blow, names_its_database):
    request = tmp_path / "endless.json"
    request.write_text(json.dumps({"problem": eight, "search": {"evaluations": 10**12}}))

    def has_a_best():
        with closing(sqlite3.connect(f"file:{tmp_path}/linkwright.db?mode=ro", uri=True)) as database:
            return database.execute("SELECT max(best) FROM jobs").fetchone()[0]

    settings = {"database_url": f"sqlite:///{tmp_path}/linkwright.db"} if names_its_database else {}
    words, variables = [LINKWRIGHT, "solve", request, "--json"], environment(home=tmp_path, **settings)
    with running(words, env=variables, stdout=subprocess.PIPE, preexec_fn=_hear_ctrl_c) as process:
        eventually(has_a_best, ignoring=[sqlite3.Error])
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(blow)
        output = process.stdout.read()
        process.wait(30)
    assert len(family) >= 3 if names_its_database else not family
    if blow == signal.SIGINT:
        assert (process.returncode, json.loads(output)["state"]) == (130, "cancelled")
        assert json.loads(output)["designs"]
    elif sys.platform != "linux":
        pytest.skip("only Linux ends a process with its parent")
    assert eventually(lambda: not any(map(_is_alive, family)))


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_with_a_url_the_commands_use_that_service(embedded_url, tmp_path):
    settings = {"url": embedded_url, "home": tmp_path / "unused"}
    name = "[bold]x\x1b[2J"
    request = {"name": name, "problem": {"points": [[0, 0], [1, 1], [2, 0]]}}
    solved = command("solve", "-", stdin=json.dumps(request), **settings)
    job = next(linkwright.Client(embedded_url).jobs())
    assert (solved.returncode, job.request["name"]) == (0, name)
    for shown in (solved, command("jobs", **settings), command("jobs", "show", job.id, **settings)):
        assert job.id in shown.stdout
        assert "[bold]x\\x1b[2J" in shown.stdout
    design = command("designs", "show", job.designs[0].id, "--json", **settings)
    assert linkwright.Design.model_validate_json(design.stdout) == job.designs[0]
    assert not settings["home"].exists()


def test_a_failed_job_exits_with_1_and_says_why(embedded_url, eight):
    request = {"problem": eight | {"constraints": {"min_transmission_angle_deg": 89}}, "search": {"evaluations": 5000}}
    result = command("solve", "-", stdin=json.dumps(request), url=embedded_url)
    assert result.returncode == 1
    assert "min_transmission_angle_deg" in result.stderr


@pytest.mark.parametrize(
    ("words", "stdin", "cause"),
    [
        (["solve", "absent.csv"], "", "absent.csv: No such file"),
        (["solve", "-"], "x,y\n0,0\n1,oops\n2,0\n", "oops"),
        (["solve", "-"], '{"problem": {"points": [[0, 0], [1]]}}', "problem.points[1]: needs two numbers"),
        (["solve", EIGHT, "--mechanism", "seven-bar"], "", "problem.mechanism"),
        (["solve", EIGHT, "--out", EIGHT], "", "File exists"),
        (["serve", "--host", "0.0.0.0"], "", "LINKWRIGHT_API_KEYS"),
        (["worker"], "", "LINKWRIGHT_REDIS_URL"),
        (["jobs", "show", "none"], "", "there is no job 'none'"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(tmp_path, words, stdin, cause):
    result = command(*words, stdin=stdin, home=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = command("serve", "--port", taken.getsockname()[1], home=tmp_path)
    assert result.returncode == 2
    assert "already in use" in result.stderr


@pytest.mark.parametrize(
    ("setting", "url"),
    [
        ("url", "http://127.0.0.1:{}"),
        ("redis_url", "redis://:secret@127.0.0.1:{}"),
        ("database_url", "postgresql://me:secret@127.0.0.1:{}/x"),
    ],
)
@pytest.mark.slow
def test_a_server_that_cannot_be_reached_exits_with_3(tmp_path, setting, url):
    port = free_port()
    result = command("solve", EIGHT, home=tmp_path, **{setting: url.format(port)})
    assert result.returncode == 3
    assert str(port) in result.stderr
    assert "Traceback" not in result.stderr
    assert "secret" not in result.stderr


@pytest.mark.slow
def test_the_command_works_in_a_folder_with_packages_named_like_ours(tmp_path):
    for package in ("service", "workers", "migrations"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("raise SystemExit('the wrong package')")
    result = command("solve", EIGHT, "--json", cwd=tmp_path, home=tmp_path / "home", cache=cache.root())
    assert json.loads(result.stdout)["state"] == "succeeded"


def test_the_wheel_holds_every_source_file(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    packages = ("linkwright", "service", "workers", "migrations")
    sources = {str(path.relative_to(ROOT)) for package in packages for path in (ROOT / package).rglob("*.py")}
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert sources <= set(wheel.namelist())


def test_help_imports_nothing_heavy():
    result = command("-X", "importtime", LINKWRIGHT, "--help", program=sys.executable)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "celery", "numpy", "sqlalchemy"}


@pytest.mark.parametrize("name", ["harbour-crane", "film-advance", "carrier", "servo-stroke"])
@pytest.mark.slow
def test_an_example_can_be_solved_and_its_design_analysed(embedded_url, name):
    solved = command("solve", ROOT / "examples" / f"{name}.json", "--json", url=embedded_url)
    design = json.loads(solved.stdout)["designs"][0]
    assert design["error"]["relative_rms"] < 1e-3
    from_the_job = command("analyze", "-", stdin=solved.stdout)
    assert "Straight strokes" in from_the_job.stdout
    assert command("analyze", design["id"], url=embedded_url).stdout == from_the_job.stdout
    assert command("designs", "cognates", design["id"], url=embedded_url).returncode == 0
