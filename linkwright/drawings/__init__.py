"""Pictures, CAD drawings and tables of a design.

Throughout, `problem` is a job's `request["problem"]`, or None where the targets are unknown.
"""

from linkwright.drawings._svg import mechanism_svg

__all__ = ["mechanism_svg"]
