"""The presets, and the ways in which their parts combine."""

import math

import numpy as np
import pytest

import linkwright
from linkwright.models.request import Request
from linkwright.search.engine.defaults import with_defaults
from linkwright.search.engine.methods import METHODS
from linkwright.search.engine.plan import Plan
from linkwright.search.papers.base import SCORES
from linkwright.search.papers.formulations import FORMULATIONS
from linkwright.search.papers.handlers import HANDLERS
from linkwright.search.papers.optimizers import OPTIMIZERS
from linkwright.search.papers.population import Population
from linkwright.search.papers.recipe import describe_parts

pytestmark = pytest.mark.usefixtures("compiled")
PRESETS = [name for name in METHODS if name != "auto"]
ARC = {"points": [[0, 0], [1, 0.8], [2.2, 1.2], [3.5, 1.1], [4.4, 0.5]]}
LINE = {"task": "line", "start": [0, 0], "end": [4, 0]}
JOINTS = ("crank_pin", "rocker_pin", "crank_pivot", "rocker_pivot", "tracer")


def bounded(name, **bounds):
    return {"method": {"name": name, "options": {"gene_bounds": bounds}}}


def island_of(problem, **search):
    request = Request.parse({"problem": problem, "search": {"seed": 1} | search})
    return Plan(with_defaults(request)).create_island(0, None)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_gives_buildable_designs_and_a_request_that_repeats(name):
    result = linkwright.solve(ARC, method=name, evaluations=20_000, seed=1)
    assert all(design.full_rotation and design.min_transmission_angle_deg > 29.999 for design in result.designs)
    for error in (result.designs[0].dyad_error, result.designs[0].coupler_angle_error_deg):
        assert (error is not None) == (name == "buskiewicz-ea")
    assert result.history[-1].best == pytest.approx(result.designs[0].metric)
    assert result.history[0].feasible_share < 0.5
    assert linkwright.solve(ARC, **result.request["search"]) == result


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("handling", HANDLERS)
def test_any_parts_combine_or_are_refused_with_the_reason(formulation, optimizer, handling):
    method = {
        "name": "valencia-de",
        "formulation": formulation,
        "optimizer": optimizer,
        "constraint_handling": handling,
    }
    problem = {"points": ARC["points"][:4], "constraints": {"defaults": "none"}}
    if handling == "repair" and formulation != "vector-loop":
        with pytest.raises(
            linkwright.InputError, match=r"search.method.constraint_handling: .* genes in 'vector-loop'"
        ):
            linkwright.solve(problem, method=method)
    else:
        history = linkwright.solve(problem, method=method, evaluations=6000, seed=1).history
        assert history[-1].best < history[0].best


@pytest.mark.parametrize(
    ("method", "case", "count"),
    [
        ("valencia-de", "line-6", 16),  # their equation 41
        ("valencia-de", "arc-5-timed", 6),  # 44
        ("valencia-de", "loop-18-timed", 11),  # 49
        ("romero-tlbo", "loop-12", 11 + 12),  # their section 5.2
        ("buskiewicz-ea", "corner-slider", 7),  # his section 4.2
        ("buskiewicz-ea", "coupler-curve-slotted", 6),  # 4.3
    ],
)
def test_an_optimizer_gets_the_papers_variables_and_no_constant(papers, method, case, count):
    island = island_of(papers[case]["problem"], method=method)
    island.run_generation(math.inf, False)
    assert island.population.genes.shape == (100, count)
    assert island.population.genes.std(axis=0).min() > 0


def test_the_users_bounds_hold_and_can_fix_a_gene():
    search = bounded("yao-de", crank=[1.5, 1.5], crank_pivot=[-9, -2], crank_pivot_x=[3, 4], frame_angle_deg=[10, 20])
    problem = ARC | {"constraints": {"defaults": "none", "full_rotation": True}}
    for design in linkwright.solve(problem, seed=1, evaluations=5000, **search).designs:
        (x, y), (far_x, far_y) = design.joints["crank_pivot"], design.joints["rocker_pivot"]
        assert design.lengths["crank"] == pytest.approx(1.5)
        assert (x, y) == (pytest.approx(3.5, abs=0.5 + 1e-9), pytest.approx(-5.5, abs=3.5 + 1e-9))
        assert math.degrees(math.atan2(far_y - y, far_x - x)) == pytest.approx(15, abs=5 + 1e-9)


def test_the_free_couplers_angles_start_within_a_turn_and_may_leave_it(papers):
    island = island_of(papers["corner-slider"]["problem"], method="buskiewicz-ea")
    island.run_generation(math.inf, False)
    angles = island.population.genes[:, 2:]
    assert 0 <= angles.min() < 0.2
    assert math.tau - 0.2 < angles.max() <= math.tau
    trial = island.population.genes[:1].copy()
    trial[0, [0, 5]] = 1e3, -4.611  # an arm beyond table 1's bound, and table 2's phase
    island.population.score(trial)
    assert (trial[0, 0] * math.sqrt(2), trial[0, 5]) == pytest.approx((20, -4.611))


def test_the_free_coupler_searches_only_the_families_that_are_listed():
    problem = ARC | {"mechanism": ["four-bar", "slotted-link"], "constraints": {"defaults": "none"}}
    designs = linkwright.solve(problem, method="buskiewicz-ea", seed=1, evaluations=3000).designs
    assert {design.mechanism for design in designs} == {"four-bar", "slotted-link"}


def test_the_polish_improves_a_presets_designs_and_leaves_its_search_alone(papers):
    problem = papers["ellipse-10"]["problem"]
    plain, polished = (
        linkwright.solve(problem, method={"name": "yao-ga", "polish": polish}, evaluations=10_000, seed=1)
        for polish in (False, True)
    )
    assert polished.designs[0].metric < plain.designs[0].metric / 10
    assert [row.mean for row in polished.history] == [row.mean for row in plain.history]


@pytest.mark.parametrize("name", [name for name in PRESETS if name != "buskiewicz-ea"])
def test_an_island_with_another_method_takes_up_the_elites_of_auto(papers, name):
    search = {"method": ["auto", name], "evaluations": 30_000, "migration": {"every": 2}}
    history = linkwright.solve(papers["loop-18-timed"]["problem"], seed=1, **search).history
    best = {(row.island, row.generation): row.best for row in history}
    assert (best[1, 2] or 1e9) > 10 * best[0, 2]
    assert best[1, 3] <= best[0, 2] * 1.000001


@pytest.mark.slow
def test_all_methods_can_share_one_job():
    result = linkwright.solve(ARC, method=list(METHODS), evaluations=140_000, seed=1, migration={"every": 1})
    assert result.request["search"]["population"] is None
    assert {row.island for row in result.history if row.migrants_in} == set(range(len(METHODS)))


def test_the_free_coupler_chooses_a_family_and_can_turn_its_load(papers):
    chosen = linkwright.solve(
        papers["parabola-slider"]["problem"] | {"mechanism": "any"}, method="buskiewicz-ea", seed=1
    )
    assert chosen.designs[0].error.relative_rms < 0.05
    carrier = LINE | {"constraints": {"defaults": "none", "coupler_turn_deg": [44, 46]}}
    assert linkwright.solve(carrier, method="buskiewicz-ea", seed=1).designs[0].error.max < 0.2


@pytest.mark.parametrize(
    ("problem", "search", "message"),
    [
        (LINE, {"method": "yao-de"}, "search.method.formulation: .* paths only"),
        (
            ARC | {"mechanism": "any"},
            {"method": ["auto", "romero-tlbo"]},
            r"method\[1\].formulation: .* four-bars only",
        ),
        (ARC | {"timing": {"crank_angles_deg": [0, 1, 2, 3, 4]}}, {"method": "buskiewicz-ea"}, "prescribed timing"),
        (ARC, {"method": {"name": "yao-de", "optimizer": "psoo"}}, "did you mean 'pso'"),
        (ARC, {"method": {"name": "yao-pso", "options": {"cr": 0.5}}}, "options.cr: these parts have no such option"),
        (ARC, {"method": {"name": "yao-de", "options": {"cr": 2}}}, "options.cr: should be less than or equal to 1"),
        (ARC, {"method": {"name": "yao-de", "options": {"f": [0.6, 0.4]}}}, "options.f: the low bound 0.6"),
        (ARC, bounded("yao-de", crank_pn=[0, 1]), "options.gene_bounds.crank_pn: .* no such gene; did you mean"),
        (ARC, bounded("yao-de", crank=[2, 1]), "options.gene_bounds.crank: the low bound 2 is above"),
        (ARC, bounded("yao-de", crank=[-1, 1]), "options.gene_bounds.crank: a length cannot be negative"),
        (
            ARC | {"constraints": {"direction": "ccw"}},
            bounded("valencia-de", **dict.fromkeys([*JOINTS, "crank_angle_deg"], (1, 1))),
            "options.gene_bounds: every gene is fixed",
        ),
        (
            ARC,
            {"method": {"name": "buskiewicz-ea", "polish": True, "options": {"max_output_ratio": 5}}},
            "the polish would not keep to max_output_ratio",
        ),
        (ARC, {"method": "yao-de", "population": 3}, "search.population: 'de' takes 4 to"),
    ],
)
def test_a_combination_that_cannot_serve_is_refused_with_the_reason(problem, search, message):
    with pytest.raises(linkwright.InputError, match=message):
        linkwright.solve(problem, **search)


def test_every_part_and_option_is_described():
    parts = [part for kind in describe_parts().values() for part in kind]
    assert len(parts) == len(FORMULATIONS) + len(OPTIMIZERS) + len(HANDLERS)
    assert all(part.description and all(option.description for option in part.options.values()) for part in parts)
    assert METHODS["valencia-de"].describe().options["f"].default == [0.4, 0.6]


@pytest.mark.parametrize("is_shared", [True, False])
def test_tlbos_teacher_moves_all_learners_alike_only_with_the_papers_shared_factor(is_shared):
    """The class's mean is 0 and the teacher is (3, -6), so each learner moves by r (3, -6), whatever its T_F."""
    genes, proposals = np.array([[3.0, -6], [-1, 1], [-2, 2], [0, 3]]), []

    def score(trials):
        proposals.append(trials.copy())
        return np.full((4, SCORES), 9.0)

    scores = np.tile(np.arange(4.0)[:, None], SCORES)
    population = Population(genes, scores, np.zeros(2), None, None, np.array([1], np.uint64), score)
    OPTIMIZERS["tlbo"].parse({"shared_factor": is_shared}).advance(population)
    factors = (proposals[0] - genes) / [3, -6]
    assert ((factors > 0) & (factors < 1)).all()
    assert len(np.unique(factors.round(9))) == (1 if is_shared else 8)
