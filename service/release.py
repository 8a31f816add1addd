"""Which linkwright this is."""

import functools
import hashlib
from importlib import metadata
from pathlib import Path

import linkwright

RELEASE = metadata.version("linkwright")


@functools.cache
def solver() -> str:
    """Changes whenever the search does, so that no job goes on from the checkpoints of another search."""
    digest = hashlib.sha256(RELEASE.encode())
    for source in sorted((Path(linkwright.__file__).parent / "search").rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
