"""Where compiled kernels are kept. They come in two groups: those of `auto`, and those of the papers' parts."""

import functools
import hashlib
import os
import platform
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import platformdirs

AUTO, PAPERS = "kernels", "papers"


@functools.cache
def root() -> Path:
    path = Path(os.environ.get("LINKWRIGHT_CACHE") or platformdirs.user_cache_dir("linkwright")).absolute()
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="linkwright-"))
    return path


@functools.cache
def folder(group: str) -> Path:
    """A folder for these very sources, because numba does not notice a change in a kernel that another one calls."""
    digest = hashlib.sha256(repr((sys.version, platform.machine(), metadata.version("numba"))).encode())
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
