"""Times a peer's run, keeps its improvements, and stops it."""

import math
import time


class Stop(Exception):
    """Raised through the peer's library, from inside its objective."""


class Watch:
    def __init__(self, case, cap_s):
        self.scale, self.goal, self.cap_s = case.size**2, case.goal, cap_s
        self.least, self.design, self.trace = math.inf, None, []
        self.began = time.perf_counter()

    def see(self, error, design):
        """Takes each evaluation: its error in sizes squared, or infinity if it is not feasible."""
        elapsed = time.perf_counter() - self.began
        if elapsed > self.cap_s:
            raise Stop
        if error < self.least:
            self.least, self.design = error, design.copy()
            self.trace.append((elapsed, error * self.scale))
            if self.reached:
                raise Stop

    @property
    def reached(self):
        return self.least * self.scale <= self.goal
