"""What writes each format."""

from collections.abc import Callable

from linkwright.models.build import Build, FileFormat, ListedPart
from linkwright.spreadsheets import csv_text
from linkwright.workshop.files.cutting_dxf import cutting_dxf
from linkwright.workshop.files.cutting_svg import cutting_svg
from linkwright.workshop.files.mjcf import mujoco_model
from linkwright.workshop.files.solids import assembly_3mf, print_3mf
from linkwright.workshop.files.stack_drawing import stack_svg
from linkwright.workshop.files.step import assembly_step


def _parts_csv(build: Build) -> bytes:
    rows = [list(part.model_dump().values()) for part in build.parts_list]
    return "".join(csv_text(list(ListedPart.model_fields), rows, ascii_only=False)).encode()


WRITERS: dict[FileFormat, Callable[[Build], bytes]] = {
    "dxf": cutting_dxf,
    "svg": cutting_svg,
    "print": print_3mf,
    "3mf": assembly_3mf,
    "step": assembly_step,
    "mjcf": mujoco_model,
    "stack": stack_svg,
    "csv": _parts_csv,
}
