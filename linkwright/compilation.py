"""Compiles a group of kernels, or loads it from the cache. Run as a module, it leaves the compiler's memory behind."""

import sys

from filelock import FileLock

from linkwright.local import solve
from linkwright.search.kernels.compiler import cache
from linkwright.search.papers.presets import PRESETS

PROBLEM = {"points": [[0, 0], [1, 1], [2, 1], [3, 0]], "constraints": {"defaults": "none"}}


def load_kernels(group: str = cache.AUTO) -> None:
    with FileLock(cache.folder(group) / "lock"):
        if group == cache.AUTO:
            solve(PROBLEM, seed=0, islands=1, evaluations=2000, designs=1)
        else:
            for preset in PRESETS:
                solve(PROBLEM, method=preset.name, seed=0, islands=1, evaluations=2000, designs=1)
        cache.mark_compiled(group)


if __name__ == "__main__":
    load_kernels(*sys.argv[1:])
