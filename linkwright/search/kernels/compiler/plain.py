"""The kernels of `auto` without what a plain path never reaches, which compile in about two thirds of the time.

The rest is the same code, so both give the same designs. A process holds either these kernels or the whole ones, so
only a command that runs a single job chooses them. A call of what was left out raises an error.
"""

import sys
from collections.abc import Callable
from typing import Any

QUANTITIES = {"position", "stray", "exact_fit", "detour", "size", "transmission"}
QUANTITIES |= {"crank_travel", "lengths", "places", "clearance"}
"""A job is plain if its rows name no others. Its trials only loosen it or add links, so they are plain too."""
LEFT_OUT = {"draw_struts", "line_deviation", "round_off", "screen_outputs", "write_readings"}
"""Outside the other quantities' `write`, these serve only goals that have a row for one of them."""

is_chosen = False


def choose() -> None:
    """It has no effect once kernels are imported, because those already belong to the cache of the whole ones."""
    global is_chosen
    is_chosen |= f"{__package__}.jit" not in sys.modules


def leaves_out(function: Callable[..., Any]) -> bool:
    folder, _, file = function.__module__.rpartition(".")
    is_a_quantity = folder.endswith(".quantities") and function.__name__ == "write"
    return is_chosen and (file not in QUANTITIES if is_a_quantity else function.__name__ in LEFT_OUT)
