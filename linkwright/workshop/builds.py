"""The public function. Shapely and the writers of files are imported only when it is called."""

from typing import Literal, Unpack, get_args, overload

from linkwright.errors import InputError
from linkwright.models.analysis import with_options
from linkwright.models.base import input_error, suggest
from linkwright.models.build import Build, Buildable, BuildOptions, BuildRequest, FileFormat


@overload
def build(mechanism: Buildable, *, format: Literal["json"] = "json", **options: Unpack[BuildOptions]) -> Build: ...
@overload
def build(mechanism: Buildable, *, format: FileFormat, **options: Unpack[BuildOptions]) -> bytes: ...
def build(
    mechanism: Buildable, *, format: Literal["json", FileFormat] = "json", **options: Unpack[BuildOptions]
) -> Build | bytes:
    """Parts that go together. Give a design, any linkage's `joints` and `links`, or a classic's name such as "jansen".

    The options are `pin_diameter`, `link_width`, `thickness`, `gap`, `spacer_diameter`, `clearance`, `fit`, `kerf`,
    `units`, `scale_by`, `stroke_deg`, `input_range`, `keep_out`, `motor`, `shaft_flat` and `made_of`.
    With a `format`, the answer is a file: "dxf" or "svg" to cut, "print" for a slicer, "3mf" or "step" for the
    assembly, "mjcf" for MuJoCo, "stack" for an SVG that shows the layers, or "csv" for the list of parts.
    Raises `InputError` if the parts cannot be stacked, naming the link, the pin and a width that would work.
    Only "mjcf" also takes a linkage whose parts cannot be made.
    """
    from linkwright.workshop.assembly import assemble
    from linkwright.workshop.files import WRITERS
    from linkwright.workshop.files.mjcf import model_of_rods

    if format not in (formats := ("json", *get_args(FileFormat))):
        raise input_error("format", f"there is no format {format!r}; {suggest(format, formats)}")
    request = BuildRequest.parse(with_options(mechanism, **options))
    try:
        built = assemble(request)
    except InputError as error:
        if format == "mjcf" and error.errors[0]["field"] in ("gears", "input", "links", "link_width"):
            return model_of_rods(request, str(error))
        raise
    return built if format == "json" else WRITERS[format](built)
