"""The bodies that the OpenAPI page offers to try."""

from fastapi.openapi.models import Example

from linkwright.linkages.classics import CLASSICS

HOOK = {"points": [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30], [-28, 29]], "units": "mm"}

REQUESTS = {
    "path": Example(
        summary="A four-bar for an open path",
        value={
            "name": "hook",
            "tags": ["demo"],
            "problem": HOOK,
            "search": {"seed": 1},
        },
    ),
    "timed": Example(
        summary="A closed path with prescribed timing and a fixed crank pivot",
        value={
            "problem": {
                "points": [[60, 0], [30, 14], [-30, 14], [-60, 0], [-30, -2], [30, -2]],
                "closed": True,
                "timing": {"crank_angles_deg": [0, 60, 120, 180, 240, 300]},
                "constraints": {"crank_pivot": {"x": [0, 0], "y": [150, 150]}},
            }
        },
    ),
    "line": Example(
        summary="A straight stroke, by any kind of mechanism",
        value={
            "problem": {
                "task": "line",
                "mechanism": "any",
                "start": [0, 0],
                "end": [100, 0],
                "constraints": {"crank_sweep_deg": [120, 360]},
            }
        },
    ),
    "motion": Example(
        summary="Four positions of a body",
        value={
            "problem": {
                "task": "motion",
                "points": [[0, 0], [30, 25], [70, 35], [110, 25]],
                "orientations_deg": [0, -10, -25, -45],
            }
        },
    ),
}

LINKAGES = {
    "hoeken": Example(
        summary="Hoeken's straight-line linkage",
        value={
            "mechanism": "four-bar",
            "joints": {
                "crank_pivot": [0, 0],
                "crank_pin": [-1, 0],
                "rocker_pin": [0.5, 2],
                "rocker_pivot": [2, 0],
                "tracer": [2, 4],
            },
            "steps": 12,
            "straight_tolerance": 0.01,
        },
    ),
    "shaper": Example(summary="A linkage of two dyads, with slides", value=CLASSICS["shaper"].document | {"steps": 12}),
    "classic": Example(summary="A classic linkage, by name", value={"mechanism": "jansen", "steps": 12}),
}

CAMPAIGNS = {
    "crossover": Example(
        summary="Two crossover rates, five seeds each",
        value={
            "name": "crossover study",
            "problems": {"hook": HOOK},
            "search": {"method": "valencia-de", "evaluations": 20000, "seed": 1},
            "grid": {"search.method.options.cr": [0.4, 0.8]},
            "repeats": 5,
        },
    )
}

PREVIEWS = {"hook": Example(summary="A first four-bar for a hook", value={"problem": HOOK})}

SHAPES = {"hook": Example(summary="Past designs that trace a hook", value={"problem": HOOK, "limit": 3})}

CHECKS = {
    "edit": Example(
        summary="A four-bar with a shorter crank, against a path",
        value={
            "problem": HOOK,
            "design": {
                "mechanism": "four-bar",
                "joints": {
                    "crank_pivot": [0, 0],
                    "crank_pin": [4, 9],
                    "rocker_pin": [30, 28],
                    "rocker_pivot": [35, 0],
                    "tracer": [-24, 40],
                },
            },
            "set": {"crank": 8},
        },
    )
}
