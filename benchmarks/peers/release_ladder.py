"""A front from separate jobs of a release that has no `trade_off`, on a geometric ladder of `max_length`.

The first job has the default bound, and its best design's longest length is the top of the ladder. Each later rung
halves a gap between earlier ones, so the ladder is even whenever the time ends. A job starts from the best design so
far that meets its bound, and gets one island and a small share of the time, which gives more than a few whole jobs do.
"""

import json
import math
import subprocess
from contextlib import contextmanager
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from linkwright.models.problem import Problem

LOWEST_RUNG = 0.2  # in sizes
JOBS = 32  # a job's time limit is the whole time over this; 12 and 80 gave less on the tuning curves
FIRST_JOB = 0.1  # its share of the time
DESIGNS = 5  # of a job; 15 gave less
RUNNER = """
import json, sys, time, linkwright
for line in sys.stdin:
    request, began = json.loads(line), time.process_time()
    try:
        designs = linkwright.solve(**request).designs
    except linkwright.NoFeasibleDesignError:
        designs = []
    print(json.dumps([time.process_time() - began, [each.model_dump(mode="json") for each in designs]]), flush=True)
"""


@contextmanager
def released(checkout):
    """A `solve` that runs in a checkout's own environment, and returns the processor time and the designs."""
    python = Path(checkout).absolute() / ".venv" / "bin" / "python"
    if not python.exists():
        raise SystemExit(f"{checkout} has no environment. Run `./run linkwright --version` in that checkout first.")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([python, "-c", RUNNER], cwd=checkout, text=True, **pipes) as runner:
        _solve(runner, {"points": [[0, 0], [1, 1], [2, 1], [3, 0]]}, seed=0, evaluations=2000)  # loads the kernels
        yield partial(_solve, runner)


def _solve(runner, problem, **search):
    print(json.dumps({"problem": problem, **search}), file=runner.stdin, flush=True)
    if not (answer := runner.stdout.readline()):
        raise SystemExit("The release's process ended with the error above.")
    return json.loads(answer)


def front(solve, document, seconds, seed):
    """The processor time that its jobs took, and all their designs' points. The job that passes the time counts."""
    size, search = Problem.parse(document).size, {"advice": False, "islands": 1, "designs": DESIGNS}
    spent, found = solve(document, seed=1000 * seed, time_limit_s=FIRST_JOB * seconds, **search)
    top, bottom, job = _longest(found[0]) if found else 5 * size, LOWEST_RUNG * size, 0
    while spent < seconds:
        job += 1
        bound = bottom * (top / bottom) ** _halving(job)
        start = min((each for each in found if _longest(each) <= bound), key=lambda each: each["metric"], default=None)
        problem = document | {"constraints": {"max_length": bound}}
        took, designs = solve(problem, seed=1000 * seed + job, time_limit_s=seconds / JOBS, start=start, **search)
        spent, found = spent + took, found + designs
    return spent, np.array([(design["error"]["rms"], material(design)) for design in found]) / size


def material(design):
    moving = (joints for link, joints in design["links"].items() if link != "ground")
    return sum(math.dist(*bar) for joints in moving for bar in combinations(map(design["joints"].get, joints), 2))


def _longest(design):
    return max(design["lengths"].values())


def _halving(number):
    """Van der Corput's sequence: 1/2, 1/4, 3/4, 1/8 and so on."""
    return int(f"{number:b}"[::-1], 2) / 2 ** number.bit_length()
