import json
from pathlib import Path

import pytest

from linkwright.search.warm import warm

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def compiled():
    """Keeps the one compilation out of the time that a test allows a process."""
    warm()


@pytest.fixture(scope="session")
def papers():
    return json.loads((ROOT / "benchmarks" / "papers.json").read_text("utf-8"))


@pytest.fixture
def eight(papers):
    return {"points": papers["eight-20"]["problem"]["points"]}
