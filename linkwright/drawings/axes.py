"""What the plots of a linkage share."""

from typing import TYPE_CHECKING

from linkwright.drawings.scene import Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def with_unit(scene: Scene, label: str) -> str:
    return f"{label} ({scene.units})" if scene.units else label


def crank_axis(scene: Scene, axes: "Axes") -> None:
    axes.set(xlim=tuple(scene.degrees(scene.cycle[[0, -1]])), xlabel="Crank angle (°)")
    if scene.turns:
        axes.locator_params(axis="x", steps=[1, 4.5, 9, 10])
