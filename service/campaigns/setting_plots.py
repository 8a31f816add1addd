"""Plots of the metric against a campaign's settings, and against the designs' other figures."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import SymLogNorm
from matplotlib.patches import Rectangle

from linkwright.models.campaign import setting_value
from linkwright.tasks.runs import plainly
from service.campaigns.plots import INK, new_axes, svg_of

MARK, GREY = "#c2410c", "#8a94a3"
MOST_DOTS, MOST_TICKS = 1500, 12

Marks = Mapping[str, tuple[float, float]]
"""Places by their letters. The first is the best."""


class Setting(NamedTuple):
    title: str
    values: list[Any]
    """One for each cell."""
    is_log: bool

    @property
    def is_numeric(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)

    def levels(self) -> tuple[list[str], list[int]]:
        """Its different values in words, and each cell's place among them."""
        keys = [value if type(value) in (int, float) else json.dumps(value) for value in self.values]
        places = {key: at for at, key in enumerate(sorted(set(keys)) if self.is_numeric else dict.fromkeys(keys))}
        words = dict(zip(keys, map(setting_value, self.values), strict=True))
        return [words[key] for key in places], [places[key] for key in keys]


def against_setting(
    setting: Setting, values: Sequence[float | None], metric: str, marked: Mapping[str, int], joined: bool
) -> str:
    """A value for each cell, which is None where runs found no design and NaN where none has ended."""
    axes, (words, places) = new_axes(3.4 if joined else 2.8), setting.levels()
    x, y = np.array(setting.values if setting.is_numeric else places, float), np.array(values, float)
    order = np.argsort(x)[:: len(x) // MOST_DOTS + 1]
    axes.plot(x[order], y[order], "o-" if joined and setting.is_numeric else "o", color=INK, markersize=4)
    if lacking := [x[cell] for cell in order if values[cell] is None]:
        style: dict[str, Any] = {"color": GREY, "clip_on": False, "transform": axes.get_xaxis_transform()}
        axes.plot(lacking, np.ones(len(lacking)), "x", label="no design", **style)
        axes.figure.legend(loc="outside upper right", frameon=False)
    if not setting.is_numeric:
        _ticks(axes.xaxis, words)
    elif setting.is_log or 0 < 50 * x.min() < x.max():
        axes.set_xscale("log")
    axes.update_datalim([(x.min(), np.nanmin(y)), (x.max(), np.nanmin(y))])
    return _finished(axes, setting.title, metric, y, {letter: (x[cell], y[cell]) for letter, cell in marked.items()})


def setting_map(
    across: Setting, up: Setting, values: Sequence[float | None], metric: str, marked: Mapping[str, int]
) -> str:
    """A square for each cell. The values are as for `against_setting`."""
    (columns, xs), (rows, ys), known = across.levels(), up.levels(), np.array(values, float)
    axes, grid = new_axes(min(1.6 + 0.5 * len(rows), 7)), np.full((len(rows), len(columns)), np.nan)
    grid[ys, xs] = known
    norm = SymLogNorm(_least(known), linscale=0.3, vmin=np.nanmin(known), vmax=np.nanmax(known))
    mesh = axes.pcolormesh(range(len(columns)), range(len(rows)), grid, norm=norm, cmap="YlGnBu", edgecolor="white")
    ticks = norm.inverse(np.linspace(0, 1, 5))
    bar: Any = axes.figure.colorbar(mesh, label=metric, ticks=ticks, format=lambda value, _: plainly(value, 3))
    bar.solids.set(rasterized=False, edgecolor="face")  # a report may not load images
    bar.minorticks_off()
    has_room = max(len(rows), len(columns)) <= MOST_TICKS
    for cell, (x, y, value) in enumerate(zip(xs, ys, values, strict=True)):
        letters, is_known = [letter for letter, own in marked.items() if own == cell], np.isfinite(known[cell])
        if value is None:
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, hatch="///", facecolor="white", edgecolor="#d5d9df"))
        words = "no\ndesign" if value is None else plainly(value, 3) if is_known else "not run"
        colour = "white" if is_known and norm(known[cell]) > 0.55 else "black"
        if text := "\n".join(filter(None, (", ".join(letters), words if has_room else ""))):
            axes.text(x, y, text, ha="center", va="center", size=9, color=colour, weight=700 if letters else 400)
    for best in list(marked.values())[:1]:
        axes.add_patch(Rectangle((xs[best] - 0.5, ys[best] - 0.5), 1, 1, fill=False, ec=MARK, lw=3, clip_on=False))
    for axis, title, levels in ((axes.xaxis, across.title, columns), (axes.yaxis, up.title, rows)):
        _ticks(axis, levels)
        axis.set_label_text(title, parse_math=False)
    axes.grid(False)
    return svg_of(axes)


def front_plot(runs: Any, front: Any, figure: str, metric: str, marks: Marks) -> str:
    """`runs` and `front` have a row for each design: its figure and its metric."""
    axes = new_axes(3.8)
    axes.plot(*runs[:: len(runs) // MOST_DOTS + 1].T, "o", color=GREY, alpha=0.5, markersize=4, label="all runs")
    axes.plot(*front[:: len(front) // MOST_DOTS + 1].T, "o-", color=INK, markersize=4, label="front")
    axes.figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return _finished(axes, figure, metric, runs[:, 1], marks)


def _finished(axes: Axes, title: str, metric: str, values: Any, marks: Marks) -> str:
    from_left = sorted(marks, key=marks.__getitem__)
    for number, (letter, place) in enumerate(marks.items()):
        aside = (4, 6) if from_left.index(letter) % 2 else (-11, 6)  # so that neighbours stay apart
        axes.plot(*place, "o" if number else "*", color=MARK, markersize=6 if number else 14)
        axes.annotate(letter, place, aside, textcoords="offset points", color=MARK, weight="bold")
    if np.nanmax(values) > 10 * _least(values):
        axes.set_yscale("log") if np.nanmin(values) > 0 else axes.set_yscale("symlog", linthresh=_least(values))
    axes.margins(0.05, 0.12)
    axes.set_xlabel(title, parse_math=False)
    axes.set_ylabel(metric)
    return svg_of(axes)


def _least(values: Any) -> float:
    """Below it a logarithmic scale turns linear, so that it can show an exact fit."""
    return float(min(values[values > 0], default=1))


def _ticks(axis: Any, words: Sequence[str]) -> None:
    shown = range(0, len(words), (len(words) - 1) // MOST_TICKS + 1)
    is_crowded = axis.axis_name == "x" and max(map(len, words)) * len(shown) > 70
    slant = {"rotation": 25, "ha": "right"} if is_crowded else {}
    axis.set_ticks(shown, [words[place] for place in shown], parse_math=False, **slant)
