"""The formulations against the reference kinematics, and Yao's repairs."""

import cmath
import math

import numpy as np
import pytest

from benchmarks.experiments import romeros_problem, valencias_case
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.records import new
from linkwright.search.papers.base import OBJECTIVE, PATH_COST, PENALTY, SCORES, VIOLATION
from linkwright.search.papers.elites import Elites
from linkwright.search.papers.formulations import FORMULATIONS
from linkwright.search.papers.four_link.batch import Batch
from linkwright.search.papers.four_link.goal import build_goals
from linkwright.search.papers.four_link.mechanism import linkage_of, mechanism_of
from linkwright.search.papers.genes import Genome
from linkwright.search.papers.handlers.repair import Repair
from linkwright.search.scaling import Scaling
from linkwright.verification import verify
from tests.planted import FAMILIES, plant
from tests.printed import BUSKIEWICZ, ROMERO, VALENCIA

pytestmark = pytest.mark.usefixtures("compiled")
FREE = {"defaults": "none", "full_rotation": True}


class Trial:
    def __init__(self, name, document, **options):
        self.problem, self.formulation = Problem.parse(document), FORMULATIONS[name].parse(options)
        self.scaling, self.batches = Scaling.of(self.problem), new(Batch)
        self.goals = build_goals(self.problem, self.scaling)
        self.genes = self.formulation.bounded_genes(self.goals, self.scaling)
        self.all_free = Genome([gene._replace(high=math.inf) for gene in self.genes])

    def random(self, count):
        low, high = np.array([(gene.low, gene.high) for gene in self.genes]).T
        return np.random.default_rng(0).uniform(low, high, (count, len(low)))

    def score(self, genes):
        genes = np.array(genes, float, ndmin=2)
        scores = np.empty((len(genes), SCORES))
        self.formulation.score(self.goals, self.all_free.sources, genes, self.batches, scores)
        return scores

    def linkage(self, genes):
        """For the reference kinematics, which get the coupler's first angle from their own formula."""
        self.score(genes)
        found = self.batches[0].mechanism
        gap, b = found.ground - cmath.rect(found.crank, found.angles[0]), found.coupler
        if self.problem.mechanism == "four-bar":
            cosine = (b * b + abs(gap) ** 2 - found.rocker**2) / (2 * b * abs(gap))
            angle = np.angle(gap) + found.mode * math.acos(cosine)
        elif self.problem.mechanism == "crank-slider":
            angle = math.pi / 2 - found.mode * math.acos((found.offset + gap.imag) / b)
        else:
            angle = np.angle(gap) - math.pi / 2 + found.mode * math.acos(found.offset / abs(gap))
        return linkage_of(self.problem, self.scaling, found, cmath.rect(1, angle))

    def verdict(self, genes):
        return verify(self.problem, *self.linkage(genes))

    def genes_of(self, planted):
        mechanism = mechanism_of(self.goals[0], self.scaling, planted.linkage, planted.crank_angles_deg)
        return self.formulation.encode(self.goals, mechanism)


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
    feasible = np.flatnonzero(scores[:, VIOLATION] == 0)[:20]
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
        assert trial.score(trial.genes_of(planted))[0, OBJECTIVE] < 1e-20


@pytest.mark.parametrize("family", FAMILIES)
def test_the_dyads_are_exact_when_the_couplers_true_motion_is_given(family):
    for seed in range(10):
        planted = plant(seed, family, task="motion", closed=False, constraints=FREE)
        trial = Trial("free-coupler", planted.problem)
        genes = trial.genes_of(planted)
        assert trial.score(genes)[0, OBJECTIVE] < 1e-7
        assert trial.verdict(genes).design.lengths == pytest.approx(planted.linkage.lengths, rel=1e-6)


def test_fixed_pivots_hold_for_every_free_coupler(papers):
    crane = Trial("free-coupler", papers["harbour-crane"]["problem"])
    for genes in crane.random(5):
        crane.score(genes)
        found = crane.batches[0].mechanism
        anchor = found.pivot + cmath.rect(found.ground, found.frame_angle)
        assert crane.scaling.centre + 5 * found.pivot == pytest.approx(-2)
        assert (crane.scaling.centre + 5 * anchor).imag == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    "constraints",
    [
        {},
        {"min_transmission_angle_deg": 25, "max_length_ratio": 6},
        {"full_rotation": True, "crank_shortest": True},
        {"max_detour": 0.2},
        {"envelope": {"x": [-6, 9], "y": [-7, 6]}},
        {"crank_sweep_deg": [40, 120], "coupler_turn_deg": [-30, 10]},
    ],
    ids=str,
)
def test_the_constraints_agree_with_the_verification(family, constraints):
    points = [[0, 0], [1, 0.8], [2.2, 1.2], [3.5, 1.1], [4.4, 0.5]]
    free = {"mechanism": family, "points": points, "constraints": {"defaults": "none", "max_length": 9}}
    loose = Trial("free-coupler", free)
    strict = Trial("free-coupler", free | {"constraints": free["constraints"] | constraints})
    genes, agreed = loose.random(20_000), []
    for own in genes[loose.score(genes)[:, VIOLATION] == 0][:150]:
        faults = verify(strict.problem, *loose.linkage(own)).faults
        violation = Elites(strict.goals, 1, len(own)).offer(loose.batches, own, np.zeros(SCORES))
        agreed.append((violation == 0) == (not faults))
    assert len(agreed) > 50
    assert all(agreed)


def scaled(trial, *points):
    return [
        part
        for point in points
        for z in [(point - trial.scaling.centre) / trial.scaling.size]
        for part in (z.real, z.imag)
    ]


def romeros(name):
    """The problem with the paper's own bounds, and the genes of its printed design."""
    lengths, pivot, anchor, mode, side, angles, _ = ROMERO[name]
    trial = Trial("natural", romeros_problem(name))
    sizes = np.divide(lengths, trial.scaling.size)
    return trial, np.array([*sizes, *scaled(trial, pivot, anchor), mode < 0, side < 0, 0.25, *np.radians(angles)])


def within_bounds(trial, genes):
    return all(gene.low <= value <= gene.high for gene, value in zip(trial.genes, genes, strict=True))


@pytest.mark.parametrize("name", ROMERO)
def test_romeros_printed_genes_are_feasible_and_give_their_errors(name):
    trial, genes = romeros(name)
    score = trial.score(genes)[0]
    assert trial.scaling.metric(score[OBJECTIVE]) == pytest.approx(ROMERO[name][-1], rel=2e-3)
    assert within_bounds(trial, genes)
    assert (score[VIOLATION], score[PENALTY]) == (0, 0)


@pytest.mark.parametrize(
    ("angles", "penalty"),
    [
        ([0, 1, 2, 3, 4, 5], 0),
        ([0, 0, 2, 3, 4, 5], 1),
        ([0, 0, 0, 3, math.tau, math.tau], 3),
        ([0, 1, 0.5, 3, 4, 5], 0.5**2),
        ([0, 2, 1.7, 3, 3, 5], 0.3**2 + 1),
    ],
)
def test_romeros_g1_is_one_for_equal_angles_and_else_the_squared_reversal(angles, penalty):
    trial, genes = romeros("line-6")
    genes[-6:] = angles
    assert trial.score(genes)[0, PENALTY] == pytest.approx(penalty)


@pytest.mark.parametrize("name", VALENCIA)
def test_valencia_seguras_printed_genes_are_within_their_bounds_and_give_their_errors(name):
    points, turns, error = VALENCIA[name]
    problem, options = valencias_case(name)
    trial = Trial("relative-angle", problem, gene_bounds=options["gene_bounds"])
    genes = [*scaled(trial, *points), 0.25, *turns][: len(trial.genes)]
    if name == "arc-5-timed":
        genes[:2] = points[0] / trial.scaling.size, 0
    score = trial.score(genes)[0]
    assert trial.scaling.metric(score[OBJECTIVE]) == pytest.approx(error, rel=3e-3)
    assert within_bounds(trial, genes)
    assert score[VIOLATION] == 0


def test_valencia_seguras_table_1_bounds_each_joint():
    problem, options = valencias_case("line-6")
    trial = Trial("relative-angle", problem, gene_bounds=options["gene_bounds"])
    corners = [scaled(trial, *np.multiply([100, 100, 60, 100, 100], corner)) for corner in (-1 - 1j, 1 + 1j)]
    assert np.array([(gene.low, gene.high) for gene in trial.genes[:10]]) == pytest.approx(np.transpose(corners))


def buskiewiczs(papers, name, **options):
    trial = Trial("free-coupler", papers[name]["problem"], **options)
    (arm, far_arm, *angles), *_ = BUSKIEWICZ[name]
    return trial, [arm / trial.scaling.size, far_arm / trial.scaling.size, *angles, 0]


@pytest.mark.parametrize("name", BUSKIEWICZ)
def test_buskiewiczs_printed_genes_give_his_mechanisms(papers, name):
    trial, genes = buskiewiczs(papers, name)
    _, pivot, crank, offset = BUSKIEWICZ[name]
    linkage = trial.linkage(genes)[0]
    assert abs(linkage.pivot - pivot) < 0.02 * crank
    assert linkage.lengths["crank"] == pytest.approx(crank, rel=0.01)
    if linkage.mechanism == "crank-slider":  # the slot's printed offset does not follow from the printed genes
        assert linkage.lengths["offset"] == pytest.approx(offset, rel=0.01)


def test_the_output_ratio_is_the_offset_over_the_crank(papers):
    """Table 2's mechanism for the square angle has 6.00 over 3.222, which is 1.86."""
    for ratio, is_feasible in ((1.9, True), (1.8, False)):
        trial, genes = buskiewiczs(papers, "corner-slider", max_output_ratio=ratio)
        assert (trial.score(genes)[0, VIOLATION] == 0) == is_feasible


@pytest.mark.parametrize("name", BUSKIEWICZ)
def test_the_couplers_angle_error_is_the_sine_less_the_real_angle_of_the_arm(papers, name):
    """Section 5.6, with equation 2 for the sine and the reference kinematics for the assembled mechanism."""
    trial, genes = buskiewiczs(papers, name)
    linkage, angles = trial.linkage(genes)
    poses, (v1, v2, v3, v4) = linkage.poses(np.radians(angles)), genes[3:7]
    sine = v1 * np.sin(v2 * np.linspace(0, 1, 10) + v3) + v4
    errors = np.angle(np.exp(1j * sine) / (poses.path("crank_pin") - poses.path("tracer")))
    assert trial.batches[0].mechanism.coupler_angle_error == pytest.approx(np.abs(errors).max())


def test_the_hermitian_error_is_real_and_graded_where_the_loop_cannot_close():
    trial = Trial("natural", {"points": [[-1, 0], [1, 0]], "constraints": FREE})
    errors = [trial.score([0.1, 1, 1, 1, 1, 0, 0, ground, 0, 0, 0, 0, 1, 2])[0] for ground in (3, 4, 5)]
    assert 0 < errors[0][OBJECTIVE] < errors[1][OBJECTIVE] < errors[2][OBJECTIVE] < 1e3
    assert all(score[VIOLATION] > 0 for score in errors)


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
        share = np.mean(yao.score(individuals)[:, VIOLATION] == 0)
        assert share == pytest.approx(rate, abs=4 * math.sqrt(rate / len(genes)))


def test_repair_always_gives_a_feasible_individual_and_leaves_one_alone(yao):
    genes = yao.random(50_000)
    repaired = genes.copy()
    Repair().repair(yao.goals, yao.all_free.sources, repaired, yao.batches)
    ground, crank, coupler, rocker = repaired[:, :4].T
    others = np.array([ground, coupler, rocker])
    assert (crank <= others.min(axis=0)).all()
    assert (crank + 2 * others.max(axis=0) <= others.sum(axis=0)).all()
    assert (np.diff((repaired[:, -6:] - genes[:, -6:-5]) % math.tau) > 0).all()
    assert np.mean(yao.score(repaired)[:, VIOLATION] == 0) > 0.9999  # but for those within 0.05 degrees of locking
    feasible = yao.score(genes)[:, VIOLATION] == 0
    assert feasible.any()
    assert np.array_equal(repaired[feasible], genes[feasible])


@pytest.mark.parametrize(
    ("links", "repaired"),
    [
        ([4, 3, 1, 3.5], [4, 1, 3, 3.5]),  # Grashof's condition holds, so the swap is enough
        ([3, 2, 1, 9], [7, 1, 8, 9]),  # 1 + 9 > 2 + 3, so 2 and 3 are mirrored in 5
        ([2, 9, 3, 1], [8, 1, 7, 9]),
    ],
)
def test_repair_swaps_and_mirrors_the_links_and_sorts_the_angles_round_the_circle(yao, links, repaired):
    genes = yao.random(1)
    genes[0, :4], genes[0, -6:] = links, [4, 1, 6, 3, 5, 2]
    Repair().repair(yao.goals, yao.all_free.sources, genes, yao.batches)
    assert genes[0, :4].tolist() == repaired
    assert genes[0, -6:].tolist() == [4, 5, 6, 1, 2, 3]


@pytest.mark.parametrize("name", FORMULATIONS)
def test_an_individual_has_the_same_score_alone_as_in_company(name):
    """Four are scored at once, and here they differ in their families and in the samples that their arcs need."""
    problem = {"points": [[0, 0], [1, 0.8], [2.2, 1.2], [3.5, 1.1], [4.4, 0.5]]}
    problem |= {"constraints": {"envelope": {"x": [-6, 9], "y": [-7, 6]}}}
    trial = Trial(name, problem | {"mechanism": "any" if name == "free-coupler" else "four-bar"})
    genes, columns = trial.random(203), [OBJECTIVE, PATH_COST, VIOLATION, PENALTY]
    alone = np.concatenate([trial.score(own) for own in genes])
    assert np.array_equal(trial.score(genes)[:, columns], alone[:, columns])
