"""No job waits for the compiler once a worker has started, and a command compiles no more than it needs."""

import json
import os
import shutil
import sys
import tomllib
from contextlib import ExitStack
from importlib import metadata

import pytest
from filelock import FileLock
from packaging.requirements import Requirement
from packaging.version import Version

import linkwright
from linkwright.local import least_kernels
from linkwright.models.request import Request
from linkwright.search.engine.defaults import with_defaults
from linkwright.search.kernels.compiler import cache
from tests.conftest import ROOT
from tests.servers import command, environment, eventually, running

COUNT_SIGNATURES = """
import importlib, json, pkgutil
from numba.extending import is_jitted
import linkwright
from linkwright.local import cache, load_kernels

load_kernels(cache.AUTO), load_kernels(cache.PAPERS)
modules = [importlib.import_module(each.name) for each in pkgutil.walk_packages(linkwright.__path__, "linkwright.")]
kernels = [each for module in modules for each in vars(module).values() if is_jitted(each)]
print(json.dumps({f"{each.__module__}.{each.__name__}": len(each.signatures) for each in kernels}))
"""


def test_warming_up_loads_every_kernel_that_python_calls(compiled):
    done = command("-c", COUNT_SIGNATURES, program=sys.executable)
    assert done.returncode == 0, done.stderr
    signatures = json.loads(done.stdout)
    assert "linkwright.search.kernels.population.breeding.evolve" in signatures
    assert [name for name, count in signatures.items() if count != 1] == []


def printed(expression, **settings):
    code = f"from linkwright.search.kernels.compiler import cache; print({expression})"
    return command("-c", code, program=sys.executable, **settings).stdout.strip()


def test_what_was_compiled_for_one_processor_does_not_count_for_another(compiled):
    question = "cache.is_compiled(cache.AUTO)"
    assert printed(question) == "True"
    assert printed(question, variables={"NUMBA_CPU_FEATURES": "-fma"}) == "False"


def test_a_solve_on_an_empty_cache_waits_for_whoever_is_compiling(compiled, tmp_path):
    """The test holds the lock, and puts the kernels in place meanwhile, as another process would."""
    folder = tmp_path / cache.folder(cache.AUTO).name
    code = """if True:
        import logging, linkwright
        logging.basicConfig(level="DEBUG", filename="log")
        linkwright.solve({"points": [[0, 0], [1, 1], [2, 1], [3, 0]]}, seed=1, islands=1, evaluations=2000)
    """
    (tmp_path / "log").touch()
    with ExitStack() as exits:
        with FileLock(folder / "lock"):
            process = exits.enter_context(
                running([sys.executable, "-c", code], env=environment(cache=tmp_path), cwd=tmp_path)
            )
            eventually(lambda: process.poll() is not None or str(folder / "lock") in (tmp_path / "log").read_text())
            assert not list(folder.rglob("*.nbc"))
            ours = shutil.ignore_patterns("lock", "compiled")
            shutil.copytree(cache.folder(cache.AUTO), folder, ignore=ours, dirs_exist_ok=True)
        assert process.wait(90) == 0
    assert (folder / "compiled").exists()


@pytest.mark.parametrize(
    ("changes", "search", "groups"),
    [
        ({}, {}, [cache.PLAIN]),
        ({"mechanism": "eight-bar"}, {}, [cache.PLAIN]),
        ({"trade_off": "material"}, {}, [cache.AUTO]),
        ({"constraints": {"round_to": 1}}, {}, [cache.AUTO]),
        ({}, {"method": "yao-de"}, [cache.AUTO, cache.PAPERS]),
    ],
)
def test_only_a_plain_path_takes_the_plain_kernels_and_only_for_want_of_the_whole(
    monkeypatch, eight, changes, search, groups
):
    request = with_defaults(Request.parse({"problem": eight | changes, "search": search}))
    monkeypatch.setattr(cache, "is_compiled", lambda group: False)
    assert least_kernels(request) == groups
    monkeypatch.setattr(cache, "is_compiled", lambda group: True)
    assert least_kernels(request)[0] == cache.AUTO


@pytest.fixture(scope="module")
def plain_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"mechanism": "any", "closed": True},
        {"mechanism": "six-bar", "curve": True},
        {"mechanism": "eight-bar", "constraints": {"full_rotation": False}},
        {"trade_off": "transmission"},
        {"points": [[0, 0], [1, 1], [2, 1], [3, 0]]},
    ],
)
def test_the_plain_kernels_give_the_designs_of_the_whole_ones(compiled, plain_cache, tmp_path, eight, changes):
    request = {"problem": eight | changes, "search": {"seed": 3, "effort": 0.2}}
    done = command("solve", "-", "--json", stdin=json.dumps(request), cache=plain_cache, home=tmp_path)
    assert done.returncode == 0, done.stderr
    assert {file.parent.parent.name for file in plain_cache.rglob("*.nbc")} == {cache.folder(cache.PLAIN).name}
    job, whole = json.loads(done.stdout), linkwright.solve(request["problem"], **request["search"])
    whole = whole.model_dump(mode="json")
    assert [design["joints"] for design in job["designs"]] == [design["joints"] for design in whole["designs"]]
    assert (job["progress"]["evaluations"], job["notes"]) == (whole["evaluations"], whole["notes"])


def test_the_plain_kernels_refuse_what_they_lack(plain_cache):
    code = """if True:
        import linkwright.local as local
        local.load_kernels("plain")
        local.cache.is_compiled = lambda group: True
        local.solve(local.WARM_UP | {"trade_off": "material"}, effort=0.1)
    """
    done = command("-c", code, program=sys.executable, cache=plain_cache)
    assert "the plain kernels lack linkwright.search.kernels.quantities.material" in done.stderr


@pytest.mark.parametrize("is_taken", [False, True])
def test_without_a_writable_cache_processes_leave_no_folders_of_their_own(tmp_path, is_taken):
    (tmp_path / "file").touch()
    temporary = tmp_path / "temporary"
    shared = temporary / f"linkwright-cache-{os.getuid()}"
    temporary.mkdir()
    if is_taken:
        shared.mkdir()
        shared.chmod(0o777)
    settings = {"cache": tmp_path / "file" / "cache", "variables": {"TMPDIR": str(temporary)}}
    roots = {printed("cache.root()", **settings) for _ in range(2)}
    assert (roots == {str(shared)}) != is_taken
    assert list(temporary.iterdir()) == [shared]


def test_a_numba_that_has_not_been_tried_is_not_installed():
    requirements = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    allowed = next(each.specifier for each in requirements if each.name == "numba")
    tried = Version(metadata.version("numba"))
    assert tried in allowed
    assert Version(f"{tried.major}.{tried.minor + 1}") not in allowed
