"""The work that a release is given to store. It is small, and has every kind of field that a design can have."""

ARC = [[0, 0], [4, 3], [9, 4], [14, 2], [16, -2]]
HOOK = [[-24, 40], [-30, 41], [-34, 40], [-38, 36], [-36, 30]]
LOOP = [[10, 0], [7, 4], [0, 5], [-6, 3], [-9, 0], [-6, -2], [0, -3], [7, -3]]
ZIGZAG = [[0, 0], [3, 5], [6, 1], [9, 6], [12, 0], [15, 4]]

FAMILIES = ("four-bar", "crank-slider", "slotted-link")
TASKS = {
    "path": {"points": LOOP, "closed": True, "units": "mm"},
    "line": {"task": "line", "start": [0, 0], "end": [4, 0], "units": "m"},
    "motion": {"task": "motion", "points": [[0, 0], [3, 2], [7, 2]], "orientations_deg": [0, 10, 30], "units": "in"},
}
SEARCH = {"seed": 1, "designs": 2, "islands": 2, "evaluations": 20_000}
TAG = "ended"


def request(name, problem, **search):
    return {"name": name, "tags": [TAG, "größe 1"], "problem": problem, "search": SEARCH | search}


SOLVED = [
    *(
        request(f"{family} {task}", problem | {"mechanism": family})
        for family in FAMILIES
        for task, problem in TASKS.items()
    ),
    request("Żuraw's arc, 100% timed", {"points": ARC, "timing": {"crank_angles_deg": [0, 30, 60, 90, 120]}}),
    request("any family", {"points": HOOK, "mechanism": "any"}, designs=3),
    request(
        "rocking crank",
        {"points": ARC, "constraints": {"full_rotation": False, "lengths": {"crank": [20, 25], "ground": [8, 12]}}},
    ),
    request(
        "a paper's method",
        {"points": HOOK, "constraints": {"defaults": "none"}},
        method="buskiewicz-ea",
        evaluations=3000,
    ),
]
WARM = request("warm start", {"points": [[2 * x, 2.2 * y] for x, y in ARC]}, warm_start={"archive": 2})
HOPELESS = request(
    "hopeless",
    {
        "points": ARC,
        "constraints": {"lengths": {"crank": [9, 10], "ground": [1, 2], "coupler": [1, 2], "rocker": [1, 2]}},
    },
)
ENDLESS = request("cancelled", {"points": ZIGZAG}, evaluations=10**10)
STUDY = {
    "name": "finished study",
    "tags": [TAG],
    "problems": {"hook": {"points": HOOK, "constraints": {"defaults": "none"}}},
    "search": {"seed": 1, "designs": 1, "evaluations": 1000},
    "grid": {"search.method": ["yao-de", "yao-ga"]},
    "repeats": 2,
}

RUNNING = {"name": "running", "problem": {"points": ZIGZAG}, "search": SEARCH | {"evaluations": 400_000}}
QUEUED = {"name": "queued", "problem": {"points": ZIGZAG}, "search": SEARCH | {"seed": 2, "warm_start": {"archive": 1}}}
RUNNING_STUDY = {
    "name": "running study",
    "problems": {"zigzag": {"points": ZIGZAG}},
    "search": SEARCH | {"designs": 1, "islands": 1, "evaluations": 80_000},
    "repeats": 7,
}
