"""How long a small job takes on one worker process beside one of effort 1,000, over its time alone.

./run python -m benchmarks.sharing [CHECKOUT]

CHECKOUT is one of another release, in which `./run` has been used.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import httpx

import linkwright
from benchmarks.common import PAPERS, print_heading, print_row, seconds
from tests.servers import LINKWRIGHT, environment, eventually, free_port, running

SMALL = {"points": PAPERS["eight-20"]["problem"]["points"]}
LARGE = {"Four-bar": SMALL, "Six-bar": SMALL | {"mechanism": "six-bar"}}
PAUSES_S = (0, 0.3, 1, 2, 4)  # from the large job's submission to the small one's


def main(checkout=None):
    program, port = Path(checkout, ".venv/bin/linkwright") if checkout else LINKWRIGHT, free_port()
    with (
        tempfile.TemporaryDirectory() as home,
        running([program, "serve", "--workers", 1, "--port", port], env=environment(home=home, log_level="error")),
        linkwright.Client(f"http://127.0.0.1:{port}") as client,
    ):
        eventually(lambda: client.solve(SMALL), ignoring=[linkwright.ServiceError, httpx.HTTPError])
        print_heading("The large job", "Alone, s", "Median over that", "Worst")
        for name, problem in LARGE.items():
            alone, ratios = [], []
            for seed, pause_s in enumerate(PAUSES_S):
                client.solve(SMALL, seed=seed)  # it waits for what is left of the last large job
                alone.append(seconds(client.solve, SMALL, seed=seed)[0])
                large = client.submit({"problem": problem, "search": {"effort": 1000, "seed": seed}})
                time.sleep(pause_s)
                ratios.append(seconds(client.solve, SMALL, seed=seed)[0] / alone[-1])
                client.cancel(large.id)
            print_row(name, f"{statistics.median(alone):.2f}", f"{statistics.median(ratios):.1f}", f"{max(ratios):.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
