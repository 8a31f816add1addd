"""How a campaign spreads into runs, and its statistics against values worked out on paper."""

import cmath
import math
import re
from concurrent.futures import ThreadPoolExecutor, wait
from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks.experiments import STUDY
from linkwright import InputError
from linkwright.drawings import figures
from linkwright.linkages import Linkage
from linkwright.models.campaign import CampaignRequest, Reference
from linkwright.models.problem import Problem
from linkwright.spreadsheets import cell
from linkwright.study import Study, checked_study
from linkwright.verification import verify
from service.campaigns import plots
from service.campaigns.choices import Found, choose, fronts_of
from service.campaigns.setting_plots import Setting, against_setting, setting_map
from service.campaigns.statistics import friedman, rank_pairs, reference_correlation, wins
from tests.printed import CORRELATIONS, VALENCIA

HOOK = {"points": [[0, 0], [1, 1], [2, 1], [3, 0]]}
INF = math.inf
LENGTHS = {"crank": 1, "coupler": 2, "offset": 3}
ANGLE, SIZE = "problem.constraints.min_transmission_angle_deg", "problem.constraints.max_length"
SPAN = {"low": 10, "high": 42}


def study(**fields):
    return checked_study(CampaignRequest.parse({"problems": {"a": HOOK, "b": HOOK}} | fields))


def test_a_grid_crosses_problems_and_settings_with_paired_seeds():
    grid = {"search.method.options.cr": [0.4, 0.8], "problem.constraints.max_detour": [None, 1, 2]}
    made = study(search={"method": "yao-de", "seed": 10}, grid=grid, repeats=3)
    requests = [made.request_of(run) for run in range(made.total)]
    assert [request["search"]["seed"] for request in requests] == [10] * 12 + [11] * 12 + [12] * 12
    assert requests[-1]["search"]["method"] == {"name": "yao-de", "options": {"cr": 0.8}}
    assert requests[-1]["problem"] == HOOK | {"constraints": {"max_detour": 2}}
    assert len(set(map(repr, requests))) == 36


def test_a_variant_can_be_for_one_problem():
    made = study(variants=[{}, {"only": "b", "search.islands": 2}])
    assert list(map(str, made.cells)) == ["a", "b", "b, search.islands = 2"]


def test_a_runs_name_has_its_setting_however_long_the_campaigns_is():
    grid = {SIZE: [60], "problem.mechanism": ["crank-slider"]}
    assert study(name="Hook", grid=grid).request_of(1)["name"] == "Hook: b, max_length 60, mechanism crank-slider"
    name = study(name="x" * 500, grid=grid).request_of(1)["name"]
    assert (len(name), name.endswith("x: b, max_length 60, mechanism crank-slider")) == (500, True)


@pytest.mark.parametrize("sampling", ["latin-hypercube", "sobol"])
def test_samples_fall_one_into_each_equal_part_of_every_range(sampling):
    ranges = {
        ANGLE: SPAN,
        SIZE: {"low": 4, "high": 4 * 2**8, "scale": "log"},
        "search.population": {"low": 2, "high": 9, "whole": True},
    }
    made = study(problems={"a": HOOK}, ranges=ranges, samples=8, sampling=sampling)
    angles, sizes, populations = (sorted(cell.parameters[path] for cell in made.cells) for path in ranges)
    middles = np.arange(8) + 0.5
    assert (np.array(angles) - 10) / 4 == pytest.approx(
        middles, abs=0.51
    )  # a value is rounded to a hundredth of a part
    assert np.log2(sizes) - 2 == pytest.approx(middles, abs=0.51)
    assert repr(populations) == "[2, 3, 4, 5, 6, 7, 8, 9]"


def test_samples_follow_from_the_seed_and_once_stored_are_not_drawn_again():
    fields = {"ranges": {ANGLE: SPAN}, "samples": 3, "grid": {SIZE: [10, 20]}}
    made, again, other = (study(search={"seed": seed}, **fields) for seed in (-1, -1, 2))
    assert (made.total, made.cells == again.cells, made.cells == other.cells) == (12, True, False)
    stored = made.request.model_dump() | {"search": {"seed": 2}}
    assert Study(CampaignRequest.parse(stored)).cells == study(**stored).cells == made.cells


def test_two_fronts_offer_their_ends_and_a_compromise_that_is_on_neither():
    rows = [(1, 250, 20), (2, 260, 40), (3, 50, 19), (4, 55, 39), (8, 300, 41), (9, 45, 18), (10, 400, 10)]
    found = [
        Found(cell, str(cell), dict(zip(("metric", "size", "min_transmission_angle_deg"), row, strict=True)))
        for cell, row in enumerate(rows)
    ]
    fronts = fronts_of(found, [SIZE, ANGLE])
    assert [[each.cell for each in front] for front in fronts.values()] == [[0, 2, 5], [0, 1, 4]]
    assert [each.cell for each in choose(found, fronts)] == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize("values", [[0.0, 5.0, None, math.nan], [0.0] * 4, [1e-9, 1e9, 3.0, 3.0]])
def test_settings_of_any_kind_are_plotted_as_text_and_without_images(values):
    across, up = Setting("$a^{$", ["$x^{$ <b>", None] * 2, False), Setting("b", [[1, 2], [1, 2], 7, 7], False)
    for svg in (setting_map(across, up, values, "m", {"A": 0}), against_setting(across, values, "m", {"A": 0}, True)):
        assert {"$a^{$", "$x^{$ <b>", "null", "A"} <= set(ElementTree.fromstring(svg).itertext())
        assert "<image" not in svg


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"grid": {"search.islands": [1, 0]}}, "in the cell a, search.islands = 0:\nsearch.islands: should be greater"),
        ({"grid": {"search.ilands": [1]}}, "did you mean 'islands'"),
        ({"grid": {"seed": [1]}}, "grid.seed: should be a dotted path"),
        ({"grid": {"problem.points.x": [1]}}, "there is no 'x' in"),
        ({"grid": {"search.seed": []}}, "at least 1"),
        ({"grid": {}, "variants": [{}]}, "cannot be used together"),
        ({"variants": [{"only": "c"}]}, "variants[0].only"),
        ({"variants": [{"search": {"islands": 1}}]}, "variants.search: should be a dotted path"),
        ({"search": {"seed": -(2**63)}, "repeats": 2}, "search.seed"),
        ({"references": {"c": {"parameters": LENGTHS}}}, "references.c: there is no such problem"),
        ({"references": {"a": {"parameters": LENGTHS | {"crnk": 1}}}}, "references.a.parameters.crnk"),
        ({"references": {"a": {"parameters": {"crank": 1}}}}, "at least 3"),
        ({"ranges": {ANGLE: SPAN}}, "samples: is required with ranges"),
        ({"samples": 4}, "samples: has no meaning without ranges"),
        ({"ranges": {ANGLE: SPAN}, "samples": 20, "sampling": "sobol"}, "such as 16 or 32"),
        ({"ranges": {ANGLE: SPAN}, "samples": 10_001}, "20,000 cells"),
        ({"ranges": {ANGLE: SPAN}, "samples": 2, "search": {"seed": "x"}}, "search.seed"),
        ({"ranges": {ANGLE: SPAN}, "samples": 2, "grid": {ANGLE: [1]}}, "is also set by the grid"),
        ({"ranges": {ANGLE: SPAN | {"values": [20]}}, "samples": 2}, "one for each of the 2 samples"),
        ({"ranges": {ANGLE: {"low": 2, "high": 2}}, "samples": 2}, "high: must be above low"),
        ({"ranges": {ANGLE: {"low": 0, "high": 2, "scale": "log"}}, "samples": 2}, "above 0 on a log scale"),
        ({"ranges": {ANGLE: {"low": 0.5, "high": 2, "whole": True}}, "samples": 2}, "needs whole numbers"),
        ({"ranges": {"search.population": SPAN}, "samples": 2}, 'Add "whole": true'),
        ({"ranges": {"angle": SPAN}, "samples": 2}, "ranges.angle: should be a dotted path"),
        ({"ranges": {f"search.x{n}": SPAN for n in range(21)}, "samples": 2}, "at most 20"),
        ({"repeats": 50_001}, "100,000 runs"),
        ({"grid": {f"search.x{n}": list(range(100)) for n in range(30)}}, "too large"),
        ({"search": {"seed": 2**63 - 2}, "repeats": 3}, "search.seed"),
    ],
)
def test_a_bad_campaign_is_refused_and_names_its_cell(fields, message):
    with pytest.raises(InputError, match=re.escape(message)):
        study(**fields)


def test_friedmans_test_with_ties_and_runs_without_a_design():
    """The ranks are (1, 2, 3), (1.5, 1.5, 3), (1, 2.5, 2.5) and (2, 1, 3), and sum to 5.5, 7 and 11.5."""
    test = friedman(np.array([[1, 2, 3], [4, 4, INF], [0, INF, INF], [7, 6, 8]]))
    plain = 12 / (4 * 3 * 4) * (5.5**2 + 7**2 + 11.5**2) - 3 * 4 * 4
    assert test.mean_ranks == pytest.approx([1.375, 1.75, 2.875])
    assert test.statistic == pytest.approx(plain / (1 - 2 * 6 / (4 * 24)))
    assert test.p == pytest.approx(math.exp(-test.statistic / 2))  # two degrees of freedom
    pairs = rank_pairs(test, [4, 5, 6])
    small, large, middle = (math.erfc(gap) for gap in (0.375, 1.5, 1.125))  # the standard error is the root of a half
    assert [(pair.first, pair.second) for pair in pairs] == [(4, 5), (4, 6), (5, 6)]
    assert [pair.p for pair in pairs] == pytest.approx([small, large, middle])
    assert [pair.p_holm for pair in pairs] == pytest.approx([small, 3 * large, 2 * middle])


def test_pairs_give_the_p_values_that_valencia_segura_print():
    """In their table 4, mean ranks 19/30 apart give 5.7433e-2, and 57/30 apart 1.1981e-8."""
    test = friedman(np.tile([1.0, 2, 3, 4], (30, 1))).model_copy(
        update={"mean_ranks": np.array([53, 72, 57, 110]) / 30}
    )
    pairs = rank_pairs(test, range(4))
    assert (pairs[0].p, pairs[1].p, pairs[2].p) == pytest.approx((5.7433e-2, 6.8916e-1, 1.1981e-8), rel=1e-4)


def test_wins_are_those_of_valencia_seguras_table_31_and_fewer_after_holm():
    """The rank sums are those that give the p-values of their tables 16 and 22."""
    test = friedman(np.tile([1.0, 2, 3, 4], (30, 1)))
    for sums, unadjusted, holm in (
        ([50, 58, 86, 106], [2, 2, 1, 0], [2, 2, 0, 0]),
        ([74, 74, 65, 87], [0, 0, 1, 0], [0, 0, 0, 0]),
    ):
        pairs = rank_pairs(test.model_copy(update={"mean_ranks": np.array(sums) / 30}), range(4))
        assert (wins(pairs, range(4), adjusted=False), wins(pairs, range(4), adjusted=True)) == (unadjusted, holm)


def printed_design(name):
    (pin, far, pivot, anchor, tracer), turns, _ = VALENCIA[name]
    joints = {"crank_pivot": pivot, "crank_pin": pin, "rocker_pin": far, "rocker_pivot": anchor, "tracer": tracer}
    angles = np.unwrap(turns) + cmath.phase(pin - pivot)
    problem = Problem.parse({"points": STUDY.request.problems[name]["points"], "constraints": {"defaults": "none"}})
    return verify(problem, Linkage.of_family("four-bar", joints).at(angles[0]), np.degrees(angles).tolist()).design


@pytest.mark.parametrize("name", CORRELATIONS)
def test_valencia_seguras_designs_have_the_correlations_that_they_print(name):
    r = reference_correlation(printed_design(name), STUDY.request.references[name])
    assert r == pytest.approx(CORRELATIONS[name], abs=2e-4)  # the joints and r are both printed to four decimals


def test_a_reference_of_another_family_has_no_correlation():
    assert reference_correlation(printed_design("line-6"), Reference.parse({"parameters": LENGTHS})) is None


@pytest.mark.parametrize(
    ("values", "statistic"), [([[1, 2]] * 4 + [[2, 1], [3, 3]], 9 / 5), ([[INF] * 3] * 2, 0), (np.empty((0, 3)), None)]
)
def test_two_cells_all_ties_and_no_runs_have_a_defined_test(values, statistic):
    assert friedman(np.array(values, float)).statistic == pytest.approx(statistic)


def test_text_is_kept_from_being_a_formula_and_numbers_are_not_touched():
    assert [cell(value) for value in ("=1+1", " @x", "-2", "a=b", -2.5, [1, 2])] == [
        "'=1+1",
        "' @x",
        "'-2",
        "a=b",
        -2.5,
        "[1, 2]",
    ]


def test_a_campaigns_plot_waits_while_a_drawing_uses_matplotlib():
    def draw(axes):
        waiting.append(pool.submit(plots.box_plot, {"a": [1, 2, 3]}, "error"))
        assert not wait(waiting, timeout=1).done

    waiting = []
    with ThreadPoolExecutor() as pool:
        plots.box_plot({"a": [1, 2, 3]}, "error")  # the first loads the fonts
        figures.plot("title", draw)
    assert waiting[0].result().startswith("<svg")
