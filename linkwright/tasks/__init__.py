"""What each task asks of a linkage: how its misses are measured, and the metric by which designs are ranked."""

from linkwright.tasks.measures import TASKS, orientation_misses

__all__ = ["TASKS", "orientation_misses"]
