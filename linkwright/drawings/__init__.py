"""Pictures, CAD drawings and tables of a design, or of any other linkage.

Throughout, `design` may also be a linkage's document or a classic's name. `problem` is a job's
`request["problem"]`, or None where the targets are unknown.
"""

from linkwright.drawings.dxf import mechanism_dxf
from linkwright.drawings.folder import write_drawings
from linkwright.drawings.front import front_plot
from linkwright.drawings.loads import forces_plot, stray_plot
from linkwright.drawings.motion_table import motion_csv
from linkwright.drawings.plots import convergence_plot, error_plot, transmission_plot
from linkwright.drawings.svg import mechanism_svg

__all__ = [
    "convergence_plot",
    "error_plot",
    "forces_plot",
    "front_plot",
    "mechanism_dxf",
    "mechanism_svg",
    "motion_csv",
    "stray_plot",
    "transmission_plot",
    "write_drawings",
]
