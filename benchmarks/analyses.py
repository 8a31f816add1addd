"""What analyses cost beside those of another checkout, and what a triad costs beside dyads.

./run python -m benchmarks.analyses OTHER_CHECKOUT
"""

import statistics
import sys
from pathlib import Path

from benchmarks.common import print_heading, print_row
from benchmarks.methods_speed import run, start_runner
from linkwright.linkages.classics import CLASSICS
from tests.any_linkages import any_linkage

RUNNER = """
import json, sys, time, linkwright
for line in sys.stdin:
    request, began = json.loads(line), time.process_time()
    linkwright.analyze(request)
    print(time.process_time() - began, flush=True)
"""
FORCE = {"load": {"force": [0, 100]}}
RELEASED = {name: {"mechanism": name} for name in ("hoeken", "shaper", "klann", "jansen")}
RELEASED["jansen, with forces and tolerances"] = RELEASED["jansen"] | FORCE | {"hole_tolerance": 0.1}
TRIAD = any_linkage("triad")
TRIAD["joints"]["tracer"] = [90, 100]
TRIAD["links"]["plate"].append("tracer")


def ratio(first, second, rounds=15):
    """Each is a runner and its request. They take turns, so that both meet the same load."""
    times = [[run(runner, **request) for runner, request in (first, second)] for _ in range(rounds + 1)][1:]
    return (
        f"{1000 * statistics.median(own for own, _ in times):.0f}",
        f"{statistics.median(a / b for a, b in times):.2f}",
    )


def main(other):
    print_heading("Analysis", "Beside", "Milliseconds", "Ratio")
    with start_runner(Path(__file__).parent.parent, RUNNER) as ours, start_runner(other, RUNNER) as theirs:
        for name, request in RELEASED.items():
            print_row(name, "the other checkout", *ratio((ours, request), (theirs, request)))
        for name, more in {"": {}, ", with forces": FORCE}.items():
            dyads = ours, CLASSICS["klann"].document | more
            print_row(f"a triad of six links{name}", "Klann's six links", *ratio((ours, TRIAD | more), dyads))


if __name__ == "__main__":
    main(*sys.argv[1:])
