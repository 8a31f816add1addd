"""The benchmark's peer solves the same machines as we do: its figure agrees with linkwright's check."""

import numpy as np
import pytest

import linkwright
from benchmarks.peers import machine_model as model
from benchmarks.peers.machine_slsqp import CASES, Peer, Settings


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    """The same source, without the wait for numba."""
    for name, value in list(vars(model).items()):
        if hasattr(value, "py_func"):
            monkeypatch.setattr(model, name, value.py_func)


def design_of(joints, steps_deg, force=0):
    return np.array([*np.ravel(joints), force, 0, *np.radians(steps_deg)], float)


NONE = (0, 0)
DESIGNS = {
    "hatch": design_of([NONE, (900, 0), NONE, NONE, NONE, (25, -150), (358, -21)], [79.9], force=470),
    "bucket": design_of([(-201, 1), (-567, 474), (-73, 134), NONE, NONE, (-1670, 449), NONE], [-71]),
    "lift-door": design_of(
        [(-96, 248), (-29, 31), (-13, 89), (-67, 293), (20, 20), (-251, 317), (-106, 250)], [91], 880
    ),
    "feeder": design_of([(7, -73), (-1, -92), (47, -86), (109, 15), (2, 1), NONE, NONE], [40, 40, 40, 86, 59]),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_the_peers_peak_force_is_that_of_a_check(name):
    peer, design = Peer(CASES[name], Settings(samples=360)), DESIGNS[name].copy()
    figure = model.evaluate(peer.machine, design, *model.room_for(peer.machine))[0]
    checked = linkwright.check(CASES[name]["problem"], peer.document(design))
    assert figure == pytest.approx(checked.peak_input_force, rel=1e-3)
