"""The papers' experiments: each problem with its paper's own bounds, and the results that the paper prints."""

import json
from pathlib import Path

from benchmarks.common import PAPERS
from linkwright.models.campaign import CampaignRequest
from linkwright.study import Study

STUDY = Study(
    CampaignRequest.parse(
        json.loads((Path(__file__).parent.parent / "examples" / "campaign-de-variants.json").read_text("utf-8"))
    )
)
"""Valencia-Segura's problems, bounds and settings."""

# Their tables 3, 9, 15, 21 and 27: the best and the mean of 30 runs, in the order of the study's cells.
VALENCIA = [
    (8.6622e-6, 10.174), (4.0826e-3, 10.952), (7.5350e-4, 6.6811), (5.2963, 54.913),
    (7.6675e-7, 8.9875e-2), (8.1786e-7, 5.238e-3), (2.2221e-3, 59.068), (2.5010e-4, 2.8382),
    (5.7279e-4, 9.4233), (5.8201e-4, 1.8324), (1.1201e-3, 3.0619), (2.3757e-2, 11.377),
    (9.9119e-3, 1.7007e-2), (9.9119e-3, 1.6847e-2), (1.0585e-2, 1.590e-2), (1.0587e-2, 2.0755e-2),
    (7.8123, 392.34), (10.356, 614.70), (15.547, 1428.2), (7686.6, 69324),
]  # fmt: skip
YAO = {
    "line-6": {"ga": 0.190457, "pso": 0.021008, "de": 0.008009},
    "semicircle-6-timed-loose": {"ga": 7.195559, "pso": 2.665684, "de": 1.676753},
    "loop-18-timed": {"ga": 0.034460, "pso": 0.013726, "de": 0.009912},
}
ROMERO = {  # the bounds on the lengths and on the pivots, and the error that the printed design recomputes to
    "line-6": (60, 60, 0.0130362),
    "loop-12": (50, 20, 0.0138582),
    "ellipse-10": (80, 80, 0.419082),
}
BUSKIEWICZ = {  # the dyads' error, where the paper prints it
    "corner-slider": 0.1,
    "parabola-slider": 0.0291,
    "film-advance-slotted": 0.011,
    "coupler-curve-slotted": 0.0177,
    "harbour-crane": None,
    "carrier": None,
}


def constrained(name, **constraints):
    problem = PAPERS[name]["problem"]
    return problem | {"constraints": problem["constraints"] | constraints}


def valencias_case(name):
    """The problem, and the options of its first strategy."""
    request = STUDY.request_of([cell.problem for cell in STUDY.cells].index(name))
    return request["problem"], request["search"]["method"]["options"]


def yaos_problem(name):
    """The lengths start at 0, as in their designs, and only the crank's pivot is bounded."""
    if name != "line-6":
        return PAPERS[name]["problem"]
    lengths = {link: [0, 60] for link in ("ground", "crank", "coupler", "rocker")}
    return constrained(name, lengths=lengths, output_pivot=None)


def romeros_problem(name):
    """Both pivots lie in one box, and nothing else bounds the ground link."""
    longest, farthest, _ = ROMERO[name]
    box = {"x": [-farthest, farthest], "y": [-farthest, farthest]}
    lengths = {length: [0, longest] for length in ("crank", "coupler", "rocker", "arm")}
    return constrained(name, lengths=lengths, crank_pivot=box, output_pivot=box)


def buskiewiczs_case(name):
    """The problem and the options. Table 1 bounds the crank, the two arms, and the offset over the crank."""
    problem = PAPERS[name]["problem"]
    if "max_output_ratio" not in PAPERS[name]:
        return problem, {}
    lengths = {length: problem["constraints"]["lengths"][length] for length in ("crank", "arm")}
    options = {"max_output_ratio": PAPERS[name]["max_output_ratio"]}
    if "max_far_arm" in PAPERS[name]:
        options["gene_bounds"] = {"far_arm": [0, PAPERS[name]["max_far_arm"]]}
    return constrained(name, lengths=lengths), options
