"""Random designs of each kind are built, and then driven by `tests.collisions`."""

import re
from itertools import islice

import pytest

import linkwright
from tests.collisions import collisions
from tests.designs_to_build import PLANTED, chains_with_slides, planted_design

COUNTS = [2, pytest.param(100, marks=pytest.mark.slow)]


@pytest.mark.parametrize("designs", COUNTS)
@pytest.mark.parametrize("kind", PLANTED)
def test_every_buildable_design_gets_parts_that_never_collide(kind, designs):
    for seed in range(designs):
        assert collisions(linkwright.build(planted_design(kind, seed)).model_dump()) == [], seed


@pytest.mark.parametrize("designs", COUNTS)
@pytest.mark.parametrize("rocking", [False, True], ids=["turning", "rocking"])
def test_any_chain_of_dyads_gets_parts_that_never_collide_or_a_reason(rocking, designs):
    built = 0
    for document in islice(chains_with_slides(rocking), 2 * designs):
        try:
            build = linkwright.build(document, link_width=12)
        except linkwright.InputError as error:
            assert re.search(r"link '.+' meets the pin '.+'|in the link '.+', the pins", str(error))
            if not (remedy := re.search(r"link_width of (\S+) would work", str(error))):
                continue
            build = linkwright.build(document, link_width=float(remedy[1]))
        assert (build.stroke_deg is not None) == rocking
        assert collisions(build.model_dump()) == [], document
        if (built := built + 1) == designs:
            break
    assert built == designs


def test_the_check_finds_parts_that_do_collide():
    def faults_with(change, name="hoeken"):
        build = linkwright.build(name, scale_by=30 if name == "hoeken" else 1).model_dump()
        change(build, {part["link"]: part for part in build["parts"]})
        return collisions(build)

    def share_a_layer(build, parts):
        parts["coupler"]["layer"] = parts["crank"]["layer"]

    def lengthen_the_shaft(build, parts):
        build["pins"][0]["layers"] = (0, build["layers"])

    def shorten_the_slot(build, parts):
        parts["lever"]["slots"]["crank_pin"] = [(x, 0.98 * y) for x, y in parts["lever"]["slots"]["crank_pin"]]

    assert "crank meets coupler" in faults_with(share_a_layer)
    assert "coupler meets the pin crank_pivot" in faults_with(lengthen_the_shaft)
    assert faults_with(shorten_the_slot, "shaper") == ["the block on crank_pin leaves its slot"]
