import json
import os
from contextlib import nullcontext
from pathlib import Path

import pytest

from service.embedded.worker_process import compile_once

ROOT = Path(__file__).parent.parent


def pytest_configure(config):
    if not (config.option.markexpr or os.environ.get("TEST_ALL_SERVERS")):
        config.option.markexpr = "not slow"


@pytest.fixture(scope="session")
def compiled():
    """Keeps the one compilation out of the time that a test allows a process."""
    compile_once(nullcontext)


@pytest.fixture(scope="session")
def papers():
    return json.loads((ROOT / "benchmarks" / "papers.json").read_text("utf-8"))


@pytest.fixture
def eight(papers):
    return {"points": papers["eight-20"]["problem"]["points"]}
