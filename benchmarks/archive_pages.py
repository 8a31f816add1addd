"""A page of the archive beside another checkout's. Each fills its own archive, and they are asked in turns.

./run python -m benchmarks.archive_pages OTHER_CHECKOUT sqlite|postgresql [DESIGNS]
"""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import numpy as np

import linkwright
from benchmarks.archive import FILTERS
from benchmarks.campaigns import EIGHT
from benchmarks.common import print_heading, print_row, seconds
from benchmarks.stacks import settings_for
from tests.servers import environment, listening

FILL = """
import sys
from benchmarks.filler import DESIGNS_IN_A_JOB, add_filler
from service.settings import Settings
from service.store.database import Database
add_filler(Database(Settings.load()), range(int(sys.argv[1]) // DESIGNS_IN_A_JOB))
"""
SHARED = {name: query for name, query in FILTERS.items() if "in_campaign" not in query}


def main(other, kind="sqlite", designs=100_000):
    with ExitStack() as exits:
        clients = []
        for checkout in (Path(__file__).parent.parent, Path(other)):
            settings, programs = exits.enter_context(settings_for(kind, migrated=False)), checkout / ".venv" / "bin"
            variables = environment(**settings)
            for words in ([programs / "linkwright", "migrate"], [programs / "python", "-c", FILL, str(designs)]):
                subprocess.run(words, env=variables, cwd=checkout, check=True, capture_output=True)
            served = listening("serve", program=programs / "linkwright", log_level="warning", **settings)
            url = exits.enter_context(served).url
            for seed in range(10):  # so that the newest page has real designs
                linkwright.Client(url).solve(EIGHT, seed=seed, designs=5)
            clients.append(exits.enter_context(httpx.Client(base_url=url, trust_env=False)))
        print_heading("Filter", "ms", "The other's", "Ratio")
        for name, query in SHARED.items():
            rounds = [[seconds(http.get, "/v1/designs", params=query)[0] for http in clients] for _ in range(99)]
            ours, theirs = 1000 * np.median(rounds, axis=0)
            print_row(name, f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
