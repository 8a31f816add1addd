"""Every drawing of a design, as files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from linkwright.analysis import analyze
from linkwright.drawings.dxf import mechanism_dxf
from linkwright.drawings.joint_paths import joint_paths_plot
from linkwright.drawings.loads import forces_plot
from linkwright.drawings.motion_table import motion_csv
from linkwright.drawings.plots import error_plot, output_plot, transmission_plot
from linkwright.drawings.scene import Scene, Subject
from linkwright.drawings.svg import mechanism_svg
from linkwright.models.design import Design


def write_drawings(
    folder: Path, stem: str, design: Subject, problem: Mapping[str, Any] | None = None, *, title: str | None = None
) -> list[Path]:
    """Write the picture, the DXF, the motion and the plots, and list the files. The folder is made if need be.

    A linkage that is not a design has no error to plot. If it has an output, that is plotted instead.
    """
    files = {
        folder / f"{stem}.svg": mechanism_svg(design, problem, title=title).encode(),
        folder / f"{stem}.dxf": mechanism_dxf(design, problem),
        folder / f"{stem}.csv": motion_csv(design, problem).encode(),
    }
    if isinstance(design, Design):
        files[folder / f"{stem}-error.svg"] = error_plot(design, problem).encode()
        if design.peak_input_force is not None or (design.input and design.struts):
            files[folder / f"{stem}-forces.svg"] = forces_plot(analyze(design)).encode()
    elif Scene(design, problem).linkage.output:
        files[folder / f"{stem}-output.svg"] = output_plot(design, problem).encode()
    files[folder / f"{stem}-transmission.svg"] = transmission_plot(design, problem).encode()
    files[folder / f"{stem}-paths.svg"] = joint_paths_plot(design, problem).encode()
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        path.write_bytes(content)
    return list(files)
