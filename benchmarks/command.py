"""The time of whole commands beside another checkout's, in turns.

./run python -m benchmarks.command OTHER_CHECKOUT [FRESH_CLONES]

A fresh clone is of a checkout's last commit. It starts with no packages in any cache, and no compiled solver.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import print_heading, print_row, seconds
from tests.servers import environment

ROOT = Path(__file__).parent.parent
COMMANDS = ["solve examples/figure-eight.csv --seed 1", "analyze jansen"]


def first_answer(checkout):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", checkout, f"{folder}/clone"], check=True, capture_output=True)
        ours = {str(ROOT / ".venv/bin"), str(ROOT / ".tools/bin")}  # `./run` has put them there, and uv with them
        path = os.pathsep.join(each for each in os.get_exec_path() if each not in ours)
        empty = {"PATH": path, "UV_CACHE_DIR": f"{folder}/uv", "PIP_CACHE_DIR": f"{folder}/pip"}
        variables = environment(empty | {"PYTHONDONTWRITEBYTECODE": ""}, home=f"{folder}/home", cache=f"{folder}/cache")
        words = ["./run", "linkwright", *COMMANDS[0].split()]
        return seconds(subprocess.run, words, env=variables, cwd=f"{folder}/clone", check=True, capture_output=True)[0]


def print_medians(name, rounds):
    ours, theirs = np.median(rounds, axis=0)
    print_row(name, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}")


def main(other, fresh_clones=1):
    checkouts = [ROOT, Path(other).resolve()]
    with tempfile.TemporaryDirectory() as folder:
        with_bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}

        def run(words, number, checkout):
            program, variables = (
                checkout / ".venv/bin/linkwright",
                environment(with_bytecode, home=f"{folder}/{number}"),
            )
            subprocess.run([program, *words.split()], env=variables, cwd=ROOT, check=True, capture_output=True)

        print_heading("Command", "Seconds", "The other's", "Ratio")
        for words in COMMANDS:
            both = [partial(run, words, *each) for each in enumerate(checkouts)]
            print_medians(f"`{words}`", [[seconds(each)[0] for each in both] for _ in range(8)][1:])
    if rounds := [list(map(first_answer, checkouts)) for _ in range(int(fresh_clones))]:
        print_medians("A fresh clone's first answer", rounds)


if __name__ == "__main__":
    main(*sys.argv[1:])
