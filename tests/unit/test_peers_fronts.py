"""The peers of the fronts' benchmark measure what `linkwright.check` measures."""

import numpy as np
import pytest

import linkwright
from benchmarks.front_paths import curves, problem_of
from benchmarks.peers import release_ladder
from benchmarks.peers.front_objective import GENES, Objective


@pytest.mark.parametrize("name", ["kidney", "crook"])
@pytest.mark.slow
def test_the_objective_agrees_with_the_check_on_error_material_and_feasibility(name):
    problem = problem_of(*curves()["tuning"][name])
    objective, population = Objective(problem), np.random.default_rng(1).random((80, GENES))
    figures = objective(population)
    for genes, (error, material, excess) in zip(population, figures, strict=True):
        checked = linkwright.check(problem, objective.design(genes))
        assert (error, material) == pytest.approx(np.array([checked.error.rms, checked.material]) / objective.size)
        assert release_ladder.material(checked.model_dump()) == pytest.approx(checked.material)
        assert not any("transmission" in fault or "turn" in fault for fault in checked.faults)
        if not 0 < excess < 0.05:  # there the objective keeps a margin on the detour
            assert (excess <= 0) == (not checked.faults), checked.faults
    assert 0 < (figures[:, 2] <= 0).sum() < len(population)


def test_a_problem_with_other_constraints_is_refused():
    problem = problem_of(*curves()["tuning"]["crook"]) | {"constraints": {"max_material": 100}}
    with pytest.raises(ValueError, match="default constraints"):
        Objective(problem)
