"""Where compiled kernels are kept."""

import functools
import hashlib
import os
import platform
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import platformdirs


@functools.cache
def folder() -> Path:
    """A folder for these very sources, because numba does not notice a change in a kernel that another one calls."""
    digest = hashlib.sha256(repr((sys.version, platform.machine(), metadata.version("numba"))).encode())
    for source in sorted(Path(__file__).resolve().parent.glob("*.py")):
        digest.update(repr((str(source), source.stat().st_mtime)).encode() + source.read_bytes())
    root = Path(os.environ.get("LINKWRIGHT_CACHE") or platformdirs.user_cache_dir("linkwright")).absolute()
    path = root / f"kernels-{digest.hexdigest()[:16]}"
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        path = Path(tempfile.mkdtemp(prefix="linkwright-")) / path.name
        path.mkdir()
    return path


def is_warm() -> bool:
    return (folder() / "compiled").exists()


def mark_warm() -> None:
    (folder() / "compiled").touch()
