"""The assembly as STEP, in millimetres, with a named solid for each part. Open CASCADE writes it."""

import io
import re
import threading
from typing import Any

from linkwright.models.base import input_error
from linkwright.models.build import Build
from linkwright.workshop.files.contours import Contour
from linkwright.workshop.files.prisms import Prism, prisms_of

HOW_TO_INSTALL = (
    "STEP needs Open CASCADE, which is an optional extra. Install it with `pip install 'linkwright[step]'`, "
    "or in a checkout with `./run uv pip install --group cad`. On Linux it also needs libGL, which Debian has in libgl1"
)
_one_at_a_time = threading.Lock()  # Open CASCADE keeps a translation's settings in globals


def assembly_step(build: Build) -> bytes:
    try:
        from OCP.Message import Message
    except ImportError:
        raise input_error("format", HOW_TO_INSTALL, "unsupported") from None
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Message import Message_Gravity
    from OCP.STEPCAFControl import STEPCAFControl_Writer

    prisms = prisms_of(build)
    with _one_at_a_time:
        for printer in Message.DefaultMessenger_s().Printers():  # they report every translation on standard output
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        writer, stream, document = STEPCAFControl_Writer(), io.BytesIO(), _document(prisms)
        if not writer.Transfer(document) or writer.WriteStream(stream) != IFSelect_RetDone:
            raise RuntimeError("Open CASCADE could not write the assembly")
    names = [*(prism.name for prism in prisms), build.mechanism]
    return re.sub(r"@(\d+)@", lambda mark: _literal(names[int(mark[1])]), stream.getvalue().decode()).encode()


def _document(prisms: list[Prism]) -> Any:
    """Spacers and washers are each one solid, which the assembly places many times.

    Names are only numbered marks here, because Open CASCADE would not write them in the standard's ASCII.
    """
    from OCP.gp import gp_Trsf, gp_Vec
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDocStd import TDocStd_Document
    from OCP.TopLoc import TopLoc_Location
    from OCP.XCAFDoc import XCAFDoc_DocumentTool

    def named(label: Any, name: str) -> Any:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
        return label

    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    assembly = named(shapes.NewShape(), f"@{len(prisms)}@")
    for index, prism in enumerate(prisms):
        solid = named(shapes.AddShape(_solid(prism), False), f"@{index}@")
        for number, (origin, depth) in enumerate(prism.places, 1):
            shift = gp_Trsf()
            shift.SetTranslation(gp_Vec(origin.real, origin.imag, depth))
            copy = shapes.AddComponent(assembly, solid, TopLoc_Location(shift))
            named(copy, f"@{index}@ {number}" if len(prism.places) > 1 else f"@{index}@")
    shapes.UpdateAssemblies()
    return document


def _literal(name: str) -> str:
    """As a string of ISO 10303-21 holds it. A backslash goes by its code too, since readers differ on a doubled one."""

    def coded(letters: re.Match[str]) -> str:
        return f"\\X2\\{letters[0].encode('utf-16-be').hex().upper()}\\X0\\"

    return re.sub(r"[^ -\[\]-~]+", coded, name.replace("'", "''"))


def _solid(prism: Prism) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
    from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
    from OCP.gp import gp_Pln, gp_Vec

    outline, *openings = map(_wire, prism.contours)
    face = BRepBuilderAPI_MakeFace(gp_Pln(), outline)
    for opening in openings:
        opening.Reverse()
        face.Add(opening)
    return BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, prism.height)).Shape()


def _wire(contour: Contour) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
    from OCP.GC import GC_MakeArcOfCircle
    from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pnt

    def point(at: complex) -> Any:
        return gp_Pnt(at.real, at.imag, 0)

    if circle := contour.as_circle():
        edge = BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(point(circle[0]), gp_Dir(0, 0, 1)), circle[1]))
        return BRepBuilderAPI_MakeWire(edge.Edge()).Wire()
    wire = BRepBuilderAPI_MakeWire()
    for start, end, bulge in contour.sides():
        if bulge:
            middle = (start + end) / 2 - 0.5j * bulge * (end - start)
            wire.Add(BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(*map(point, (start, middle, end))).Value()).Edge())
        else:
            wire.Add(BRepBuilderAPI_MakeEdge(point(start), point(end)).Edge())
    return wire.Wire()
