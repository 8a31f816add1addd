"""The plot of every joint's path."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from linkwright.drawings import joint_paths
from linkwright.linkages.classics import CLASSICS
from linkwright.models.problem import Problem
from linkwright.verification import verify
from tests.planted import plant


def test_the_pins_run_on_their_circles_and_the_tracer_through_its_targets(monkeypatch):
    planted, axes = plant(1, "four-bar", count=5), Figure().subplots()
    design = verify(Problem.parse(planted.problem), planted.linkage, planted.crank_angles_deg).design
    monkeypatch.setattr(joint_paths, "plot", lambda title, draw: draw(axes))
    joint_paths.joint_paths_plot(design, planted.problem)
    lines = {line.get_label(): line.get_xydata() @ [1, 1j] for line in axes.lines}
    for link in ("crank", "rocker"):
        radii = np.abs(lines[f"{link} pin"] - complex(*design.joints[f"{link}_pivot"]))
        assert radii == pytest.approx(design.lengths[link])
    steps = np.abs(np.diff(lines["tracer"]))
    assert np.abs(lines["tracer"][:, None] - lines["targets"]).min(axis=0).max() <= steps.max()


@pytest.mark.parametrize("name", CLASSICS)
def test_a_linkage_without_targets_has_the_plot_too(name):
    joint = "crank pin" if "crank_pin" in CLASSICS[name].document["joints"] else "tracer"
    assert f"<!-- {joint} -->" in joint_paths.joint_paths_plot(name)
