"""What each task asks of a linkage: how its misses are measured, and the metric by which designs are ranked."""

from linkwright.tasks.measures import EXACT, TASKS, Measure, is_exact, orientation_misses, output_misses, rank_of

__all__ = ["EXACT", "TASKS", "Measure", "is_exact", "orientation_misses", "output_misses", "rank_of"]
