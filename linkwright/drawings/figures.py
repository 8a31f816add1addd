"""Matplotlib figures in one style, as SVG text that is the same every time."""

import hashlib
import io
import re
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from linkwright.drawings.palette import FAINT, GROUND, INK, MUTED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DRAWING = threading.Lock()
"""Whoever uses matplotlib holds this, because its settings and its caches of fonts and text belong to the process."""
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_LEGEND: dict[str, Any] = {"frameon": False, "labelcolor": INK, "fontsize": 9}
_ID = re.compile(r'( id="|href="#|url\(#)([^")]+)')


def plot(title: str, draw: Callable[..., None], panels: int = 1, own_legends: bool = False) -> str:
    """`draw` is called with the axes of each panel, top first. What it labels goes into one legend, or each panel's."""
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    with DRAWING:
        layout = ConstrainedLayoutEngine(w_pad=0.16, h_pad=0.1)
        figure = Figure(figsize=(8, 2.4 + 1.6 * panels), layout=layout, facecolor="white")
        column = list(figure.subplots(panels, sharex=True, squeeze=False)[:, 0])
        for axes in column:
            _style(axes)
        column[0].set_title(title, loc="left", color=INK, fontsize=12, fontweight="bold", pad=10)
        draw(*column)
        counts = [len(axes.get_legend_handles_labels()[1]) for axes in column]
        for axes, count in zip(column, counts, strict=True):
            if own_legends and count:
                axes.legend(loc="upper left", bbox_to_anchor=(1, 1), labelspacing=0.25, **_LEGEND)
        if sum(counts) and not own_legends:
            figure.legend(loc="outside lower center", ncols=min(sum(counts), 5), **_LEGEND)
        stream = io.StringIO()
        figure.savefig(stream, format="svg", facecolor="white", metadata=_NO_METADATA)
    return _self_contained(stream.getvalue())


def literal(name: str) -> str:
    """Matplotlib would read dollar signs as mathematics, and would hide a label that starts with an underscore."""
    return name.replace("_", " ").replace("$", r"\$")


def _style(axes: "Axes") -> None:
    axes.set_facecolor("white")
    axes.grid(color=GROUND)
    axes.set_axisbelow(True)
    axes.tick_params(which="both", color=FAINT, labelcolor=MUTED, labelsize=9)
    for side, spine in axes.spines.items():
        spine.set(color=FAINT, visible=side in ("left", "bottom"))
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_color(INK)
        axis.set_major_formatter("{x:zg}")


def _self_contained(svg: str) -> str:
    """With ids that come from the content, not from chance, and no style rule that would reach a page around it."""
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = svg.replace("<svg", '<svg stroke-linejoin="round"', 1)
    numbers: dict[str, int] = {}
    for _, name in _ID.findall(svg):
        numbers.setdefault(name, len(numbers))

    def renamed(prefix: str) -> str:
        return _ID.sub(lambda found: f"{found[1]}{prefix}{numbers[found[2]]}", svg)

    return renamed(f"p{hashlib.sha256(renamed('').encode()).hexdigest()[:8]}-")
