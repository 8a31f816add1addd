"""The shipped hinge, door and leg can be built as they are solved."""

import json
from pathlib import Path

import pytest

from linkwright import build, solve
from tests.collisions import collisions, intrusions

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["hood-hinge", "cabinet-door", pytest.param("walker", marks=pytest.mark.slow)])
def test_the_recommended_design_builds_at_its_width_and_clear_of_the_obstacles(name):
    request = json.loads((EXAMPLES / f"{name}.json").read_text("utf-8"))
    limits, designs = request["problem"]["constraints"], solve(request["problem"], **request["search"]).designs
    built = build(next(design for design in designs if design.recommended)).model_dump()
    assert built["sizes"]["link_width"] == limits["link_width"]
    assert collisions(built) == [] and intrusions(built, limits["keep_out"]) == set()
    assert any(note.startswith("To fix") for note in built["notes"])
