"""The value of --mechanism."""

from pathlib import Path
from typing import Any

from service.cli.files import about, read_bytes
from service.cli.sources import read_source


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


def problem_beside(given: str | None) -> Any:
    """That of a design's job, if the mechanism is a file that `--out` has written."""
    if not (given and given.lower().endswith(".json")):
        return None
    with about(Path(given)):
        return read_source(given).problem


def copy_equipment(problem: dict[str, Any]) -> None:
    """Its mechanism's input, struts, masses, bodies and unit become the problem's, where that has none."""
    from linkwright.linkages import read_linkage
    from linkwright.linkages.rigs import problem_fields
    from linkwright.models.analysis import AnalysisRequest

    own, names = problem.get("mechanism"), ("input", "struts", "masses", "bodies")
    if isinstance(own, dict) and own.get("joints") and any(map(own.get, names)):
        request = AnalysisRequest.parse(own)
        fields = problem_fields(read_linkage(request)) | {"units": request.units}
        problem |= {name: value for name, value in fields.items() if value and problem.get(name) is None}
        problem["mechanism"] = {
            "mechanism": "custom"
        } | own  # as a whole linkage's file, whose other fields are passed over
