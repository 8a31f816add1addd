"""The formulations against the reference kinematics, and Yao's repairs."""

import math

import numpy as np
import pytest

from linkwright.models.problem import Problem
from linkwright.search.papers.base import EXCESS, OBJECTIVE, PATH_COST, SCORES
from linkwright.search.papers.formulations import FORMULATIONS
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.decoding import decode
from linkwright.search.papers.four_link.encoding import encode
from linkwright.search.papers.four_link.goals import Scaling, build_goal
from linkwright.search.papers.handlers.repair import Repair
from linkwright.verification import verify
from tests.planted import FAMILIES, plant
from tests.printed import ROMERO, VALENCIA

pytestmark = pytest.mark.usefixtures("compiled")
FREE = {"defaults": "none", "full_rotation": True}


class Trial:
    def __init__(self, name, document):
        self.problem, self.formulation = Problem.parse(document), FORMULATIONS[name]()
        self.goal, self.scaling = build_goal(self.problem, self.problem.mechanism), Scaling.of(self.problem)
        self.bench = at.new_bench(self.goal)

    def random(self, count):
        low, high = np.array(self.formulation.ranges([self.goal]), float).T
        return np.random.default_rng(0).uniform(low, high, (count, len(low)))

    def score(self, genes):
        genes = np.array(genes, float, ndmin=2)
        scores = np.empty((len(genes), SCORES))
        self.formulation.score(self.goal, self.bench, genes, scores)
        return scores

    def verdict(self, genes):
        """Of the reference kinematics, which get the coupler's first heading from their own formula."""
        self.score(genes)
        row = self.bench.trial
        first, g, a, b, c, mode = row[[at.FIRST, at.GROUND, at.CRANK, at.COUPLER, at.ROCKER, at.MODE]]
        gap = g - a * np.exp(1j * first)
        if self.problem.mechanism == "four-bar":
            row[at.HEADING] = np.angle(gap) + mode * math.acos((b * b + abs(gap) ** 2 - c * c) / (2 * b * abs(gap)))
        elif self.problem.mechanism == "crank-slider":
            row[at.HEADING] = math.pi / 2 - mode * math.acos((c + gap.imag) / b)
        else:
            row[at.HEADING] = np.angle(gap) - math.pi / 2 + mode * math.acos(c / abs(gap))
        return verify(self.problem, *decode(self.problem, self.scaling, row))

    def row_of(self, planted):
        return encode(self.goal, self.scaling, planted.linkage, planted.crank_angles_deg)


@pytest.mark.parametrize(
    ("name", "family", "kind"),
    [
        (name, "four-bar", {"timing": timing})
        for name in ("natural", "vector-loop", "relative-angle")
        for timing in (None, "free", "ground", "x-axis")
    ]
    + [("free-coupler", family, {"closed": False}) for family in FAMILIES],
    ids=str,
)
def test_random_individuals_score_as_the_reference_kinematics_say(name, family, kind):
    trial = Trial(name, plant(1, family, count=5, constraints=FREE, **kind).problem)
    genes = trial.random(100_000)
    scores = trial.score(genes)
    feasible = np.flatnonzero(scores[:, EXCESS] == 0)[:20]
    assert len(feasible) == 20
    for index in feasible:
        verdict = trial.verdict(genes[index])
        assert verdict.faults == {}
        assert trial.scaling.metric(scores[index, PATH_COST]) == pytest.approx(
            verdict.design.error.sum_squared, rel=1e-8
        )


@pytest.mark.parametrize("name", ["natural", "vector-loop", "relative-angle"])
@pytest.mark.parametrize("timing", [None, "free", "ground", "x-axis"])
def test_an_immigrant_keeps_its_mechanism(name, timing):
    for seed in range(10):
        planted = plant(seed, timing=timing)
        trial = Trial(name, planted.problem)
        assert trial.score(trial.formulation.encode(trial.goal, trial.row_of(planted)))[0, OBJECTIVE] < 1e-20


@pytest.mark.parametrize("family", FAMILIES)
def test_the_dyads_are_exact_when_the_couplers_true_motion_is_given(family):
    for seed in range(10):
        planted = plant(seed, family, task="motion", closed=False, constraints=FREE)
        trial = Trial("free-coupler", planted.problem)
        genes = trial.formulation.encode(trial.goal, trial.row_of(planted))
        assert trial.score(genes)[0, OBJECTIVE] < 1e-7
        assert trial.verdict(genes).design.lengths == pytest.approx(planted.linkage.lengths, rel=1e-6)


def test_fixed_pivots_hold_for_every_free_coupler(papers):
    crane = Trial("free-coupler", papers["harbour-crane"]["problem"])
    for genes in crane.random(5):
        crane.score(genes)
        pivot = complex(*crane.bench.trial[:2])
        anchor = pivot + crane.bench.trial[at.GROUND] * np.exp(1j * crane.bench.trial[at.FRAME])
        assert crane.scaling.centre + 5 * pivot == pytest.approx(-2)
        assert (crane.scaling.centre + 5 * anchor).imag == pytest.approx(0, abs=1e-9)


def scaled(trial, *points):
    return [
        part
        for point in points
        for z in [(point - trial.scaling.centre) / trial.scaling.size]
        for part in (z.real, z.imag)
    ]


@pytest.mark.parametrize("name", ROMERO)
def test_romeros_printed_genes_give_their_errors(papers, name):
    lengths, pivot, anchor, mode, side, angles, error = ROMERO[name]
    trial = Trial("natural", papers[name]["problem"])
    genes = [
        *np.divide(lengths, trial.scaling.size),
        *scaled(trial, pivot, anchor),
        mode < 0,
        side < 0,
        0,
        *np.radians(angles),
    ]
    assert trial.scaling.metric(trial.score(genes)[0, OBJECTIVE]) == pytest.approx(error, rel=2e-3)


@pytest.mark.parametrize("name", ["line-6", "ellipse-10", "eight-20"])
def test_valencia_seguras_printed_genes_give_their_errors(papers, name):
    points, turns, error = VALENCIA[name]
    trial = Trial("relative-angle", papers[name]["problem"])
    assert trial.scaling.metric(trial.score([*scaled(trial, *points), 0, *turns])[0, OBJECTIVE]) == pytest.approx(
        error, rel=3e-3
    )


def test_the_hermitian_error_is_real_and_graded_where_the_loop_cannot_close():
    trial = Trial("natural", {"points": [[-1, 0], [1, 0]], "constraints": FREE})
    errors = [trial.score([0.1, 1, 1, 1, 1, 0, 0, ground, 0, 0, 0, 0, 1, 2])[0] for ground in (3, 4, 5)]
    assert 0 < errors[0][OBJECTIVE] < errors[1][OBJECTIVE] < errors[2][OBJECTIVE] < 1e3
    assert all(score[EXCESS] > 0 for score in errors)


@pytest.fixture
def yao(papers):
    """His first example, whose lengths start at 0."""
    problem = papers["line-6"]["problem"]
    lengths = {name: [0, 60] for name in ("ground", "crank", "coupler", "rocker")}
    return Trial(
        "vector-loop", problem | {"constraints": problem["constraints"] | {"lengths": lengths, "output_pivot": None}}
    )


def test_random_individuals_are_feasible_at_yaos_rates(yao):
    genes = yao.random(600_000)
    in_order, grashof = genes.copy(), genes.copy()
    in_order[:, -6:], grashof[:, :4] = np.arange(6), [2, 0.5, 2, 2]
    for individuals, rate in ((in_order, 0.124944), (grashof, 0.008356), (genes, 0.001039)):
        share = np.mean(yao.score(individuals)[:, EXCESS] == 0)
        assert share == pytest.approx(rate, abs=4 * math.sqrt(rate / len(genes)))


def test_repair_always_gives_a_feasible_individual_and_leaves_one_alone(yao):
    genes = yao.random(50_000)
    repaired = genes.copy()
    Repair().mend(yao.goal, repaired)
    ground, crank, coupler, rocker = repaired[:, :4].T
    others = np.array([ground, coupler, rocker])
    assert (crank <= others.min(axis=0)).all()
    assert (crank + 2 * others.max(axis=0) <= others.sum(axis=0)).all()
    assert (np.diff((repaired[:, -6:] - genes[:, -6:-5]) % math.tau) > 0).all()
    assert np.mean(yao.score(repaired)[:, EXCESS] == 0) > 0.9999  # but for those within 0.05 degrees of locking
    feasible = yao.score(genes)[:, EXCESS] == 0
    assert feasible.any()
    assert np.array_equal(repaired[feasible], genes[feasible])
