"""The main journeys once more, in Firefox."""

import pytest

from tests.integration.page.test_journeys import (  # noqa: F401
    test_a_cabinet_door_is_drawn_and_clears_its_cabinet,
    test_a_hatch_gets_its_gas_spring,
    test_a_hood_hinge_is_drawn_round_its_wheel_arch_and_cut,
    test_a_leg_is_chosen_from_a_front,
    test_a_wiper_is_stated_in_two_numbers_and_its_parts_are_listed,
    test_one_constraint_is_studied_from_a_drawing,
)
from tests.pages import firefox

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def browser():
    with firefox() as browser:
        yield browser
