"""Where compiled kernels are kept. The groups are those of `auto`, its `plain` part, and the papers' parts."""

import atexit
import contextlib
import functools
import hashlib
import itertools
import os
import platform
import shutil
import stat
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import platformdirs

AUTO, PLAIN, PAPERS = "kernels", "plain", "papers"


@functools.cache
def root() -> Path:
    path = Path(os.environ.get("LINKWRIGHT_CACHE") or platformdirs.user_cache_dir("linkwright")).absolute()
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return _temporary_root()
    return path


def _temporary_root() -> Path:
    """All of a user's processes share one. Its files are code, so it is used only if nobody else can write there."""
    with contextlib.suppress(OSError, AttributeError):  # Windows has no `getuid`
        path = Path(tempfile.gettempdir(), f"linkwright-cache-{os.getuid()}")
        path.mkdir(mode=0o700, exist_ok=True)
        if (path.lstat().st_uid, path.lstat().st_mode) == (os.getuid(), stat.S_IFDIR | 0o700):
            return path
    path = Path(tempfile.mkdtemp(prefix="linkwright-"))
    atexit.register(shutil.rmtree, path, ignore_errors=True)
    return path


def _processor() -> list[object]:
    """What decides the instructions that numba compiles to. Linux tells it sooner than LLVM can be imported."""
    given = [os.environ.get(f"NUMBA_{name}") for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    if given[0] == "generic" or None not in given[:2]:
        return [*given]
    with contextlib.suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        first_core = itertools.takewhile(str.strip, lines)
        if traits := [line for line in first_core if line.startswith(("model", "flags", "CPU part", "Features"))]:
            return [*given, *traits]
    from llvmlite import binding

    return [*given, binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()]


@functools.cache
def folder(group: str) -> Path:
    """A folder for this processor and these very sources: numba misses a change in a kernel that another one calls."""
    digest = hashlib.sha256(repr((sys.version, platform.machine(), metadata.version("numba"), _processor())).encode())
    search = Path(__file__).resolve().parents[2]
    for source in sorted({*(search / AUTO).rglob("*.py"), *(search / group).rglob("*.py")}):
        digest.update(repr((str(source), source.stat().st_mtime)).encode() + source.read_bytes())
    path = root() / f"{group}-{digest.hexdigest()[:16]}"
    path.mkdir(exist_ok=True)
    return path


def is_compiled(group: str) -> bool:
    return (folder(group) / "compiled").exists()


def mark_compiled(group: str) -> None:
    (folder(group) / "compiled").touch()
