"""Runs a search in this process."""

from collections.abc import Mapping
from typing import Any

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.base import input_error
from linkwright.models.job import Advice, HistoryRow, Result
from linkwright.models.problem import Problem
from linkwright.models.request import Request
from linkwright.search.engine.advice import advise
from linkwright.search.engine.defaults import with_defaults
from linkwright.search.engine.epoch import elites_of, run_epoch
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.referee import Referee
from linkwright.search.engine.report import Report
from linkwright.search.engine.results import select_designs
from linkwright.search.kernels.compiler import cache, plain
from linkwright.search.kernels.goal import QUANTITIES
from linkwright.search.method import Arrays

WARM_UP = {"points": [[0, 0], [1, 1], [2, 1], [3, 0]], "constraints": {"defaults": "none"}}


def solve(problem: Mapping[str, Any] | Problem, **search: Any) -> Result:
    """Design mechanisms for a problem, on one core. The keywords are the fields of a request's `search`.

    It gives the same designs as the service does for the same seed. The first call on a machine compiles the solver.
    Raises `InputError` for a bad request, and `NoFeasibleDesignError` if nothing meets the constraints.
    """
    request = with_defaults(Request.parse({"problem": problem, "search": search}))
    if request.search.warm_start:
        raise input_error("search.warm_start", "needs the archive of a service. Use linkwright.Client")
    for group in {cache.AUTO if choice.name == "auto" else cache.PAPERS for choice in request.search.methods}:
        if not cache.is_compiled(group):
            load_kernels(group)
    return _search(request)


def least_kernels(request: Request) -> list[str]:
    """The groups for a process that runs no other job. Takes a request with its defaults filled in."""
    if any(choice.name != "auto" for choice in request.search.methods):
        return [cache.AUTO, cache.PAPERS]
    if cache.is_compiled(cache.AUTO):
        return [cache.AUTO]
    goal = Plan(request).space.goals[0]
    is_plain = all(QUANTITIES[goal.rows[index].quantity] in plain.QUANTITIES for index in range(goal.row_count))
    return [cache.PLAIN if is_plain else cache.AUTO]


def load_kernels(group: str = cache.AUTO) -> None:
    """Compiles a group of kernels, or loads it from the cache. Whoever comes second waits, and then only loads."""
    from filelock import FileLock

    from linkwright.search.papers.presets import PRESETS

    if group == cache.PLAIN:
        plain.choose()
    with FileLock(cache.folder(group) / "lock"):
        for method in [preset.name for preset in PRESETS] if group == cache.PAPERS else ["auto"]:
            search = {"method": method, "seed": 0, "islands": 1, "evaluations": 2000, "designs": 1}
            _search(with_defaults(Request.parse({"problem": WARM_UP, "search": search})))
        cache.mark_compiled(group)


def _search(request: Request) -> Result:
    plan, referee = Plan(request), Referee()
    checkpoints: dict[int, Arrays] = {}
    reports: dict[int, Report] = {}
    history: list[HistoryRow] = []
    while not referee.over:
        island, epoch = referee.island, referee.epoch
        if island == 0:
            previous = dict(reports)
        elites = [elites_of(plan, previous[source]) for source in plan.sources(island, epoch)]
        checkpoints[island], reports[island] = run_epoch(
            plan, island, epoch, checkpoints.get(island), elites, referee.seconds_left(plan)
        )
        referee.hear(plan, reports[island])
        history += reports[island].history
    try:
        designs = select_designs(plan, reports.values())
    except NoFeasibleDesignError as error:
        raise NoFeasibleDesignError(" ".join([str(error), *advise(plan.problem, [], referee.trials).notes])) from None
    return Result(
        request=request.model_dump(mode="json"),
        designs=designs,
        evaluations=sum(referee.evaluations),
        history=history,
        **vars(advise(plan.problem, designs, referee.trials) if plan.advises else Advice()),
    )
