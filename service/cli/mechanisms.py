"""The value of --mechanism."""

from pathlib import Path
from typing import Any

from service.cli.files import about, read_bytes


def read_mechanism(given: str) -> Any:
    """As a problem's `mechanism`. A name that means nothing is left for the request's check to refuse."""
    from linkwright.linkages import fields_of, linkage_of
    from linkwright.linkages.classics import CLASSICS
    from linkwright.models.linkage import PosedLinkage
    from linkwright.readers import read_json

    if given in CLASSICS:
        return fields_of(linkage_of(PosedLinkage(**CLASSICS[given].document)))
    if given.lower().endswith(".json"):
        with about(Path(given)):
            return read_json(read_bytes(Path(given)))
    return [name.strip() for name in given.split(",")] if "," in given else given
