"""Compiles the kernels, or loads them from the cache. Run as a module, it leaves the compiler's memory behind."""

from filelock import FileLock

from linkwright.local import solve
from linkwright.search.kernels import cache


def warm() -> None:
    with FileLock(cache.folder() / "lock"):
        solve({"points": [[0, 0], [1, 1]], "constraints": {"defaults": "none"}}, seed=0, islands=1, evaluations=2000)
        cache.mark_warm()


if __name__ == "__main__":
    warm()
