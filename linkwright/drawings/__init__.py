"""Pictures, CAD drawings and tables of a design.

Throughout, `problem` is a job's `request["problem"]`, or None where the targets are unknown.
"""

from linkwright.drawings._csv import motion_csv
from linkwright.drawings._dxf import mechanism_dxf
from linkwright.drawings._folder import write_drawings
from linkwright.drawings._plots import convergence_plot, error_plot, transmission_plot
from linkwright.drawings._svg import mechanism_svg

__all__ = [
    "convergence_plot",
    "error_plot",
    "mechanism_dxf",
    "mechanism_svg",
    "motion_csv",
    "transmission_plot",
    "write_drawings",
]
