"""The verifier's search for a stack, on linkages of many links."""

import random
from itertools import combinations

import numpy as np
import pytest
import shapely

import linkwright
from linkwright.linkages import layering, read_linkage
from linkwright.linkages.stacking import find_stack, obstructions
from tests.chains import KINDS, random_linkage
from tests.dear_requests import check_of, row_of_rockers


def test_a_row_of_64_links_is_checked_and_can_be_stacked():
    request = check_of(row_of_rockers(64))
    request["problem"]["constraints"] = {"max_length": None, "max_length_ratio": None, "max_detour": None}
    assert linkwright.check(**request).faults == []


@pytest.mark.parametrize("seed", range(4))
def test_the_pins_in_a_links_way_are_those_that_shapely_finds_near_its_bars(seed):
    linkage = read_linkage(random_linkage(seed, random.Random(seed).choices(KINDS, k=6)))
    chain, poses = linkage.chain, linkage.poses(linkage.start + np.linspace(0, 0.02, 3))
    at = {joint: np.column_stack([path.real, path.imag]) for joint, path in poses.positions.items()}

    def is_near(link, pin):
        bars = (np.stack([at[start], at[end]], axis=1) for start, end in combinations(chain.links[link], 2))
        return any((shapely.distance(shapely.linestrings(bar), shapely.points(at[pin])) < 1).any() for bar in bars)

    expected = {
        link: [pin for pin, holders in chain.pin_holders.items() if link not in holders and is_near(link, pin)]
        for link in chain.hinges
    }
    assert any(expected.values())
    assert obstructions(linkage, poses, clearance=1) == expected


def test_a_search_that_is_given_up_names_the_constraint_to_turn_off(monkeypatch):
    chain = read_linkage("jansen").chain
    monkeypatch.setattr(layering, "MOST_STEPS", 4)
    with pytest.raises(linkwright.InputError, match=r"constraints\.stackable: these 7 links .* Set it to false"):
        find_stack(chain, dict.fromkeys(chain.hinges, ()))
