"""The time of whole commands beside another checkout's, in turns.

./run python -m benchmarks.command OTHER_CHECKOUT
"""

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


def main(other):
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
            both = [partial(run, words, *each) for each in enumerate([ROOT, Path(other)])]
            rounds = [[seconds(each)[0] for each in both] for _ in range(8)]
            ours, theirs = np.median(rounds[1:], axis=0)
            print_row(f"`{words}`", f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
