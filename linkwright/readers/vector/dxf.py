"""Reads the curves in a DXF drawing's model space."""

import io
import logging
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.math import Matrix44

from linkwright.errors import InputError
from linkwright.readers.common.text import BINARY_DXF, decode, quoted
from linkwright.readers.vector.drawing import MOST_OBJECTS, SIMPLIFY, Drawing, Stroke
from linkwright.readers.vector.dxf_curves import vertices_of
from linkwright.readers.vector.dxf_minimal import completed

UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "mil", 10: "yd", 13: "µm", 14: "dm"}  # by $INSUNITS
MOST_RECORDS = 3 * MOST_OBJECTS  # an old-style polyline has one for each vertex
MOST_VALUES = 1_200_000
DASH_LENGTH = 49  # the code of a dash in a line type's pattern, or of a gap if it is negative
USUAL_DASHED = re.compile(r"cent(?:er|re)|hidden|dash|dot|phantom|divide|border|iso\d", re.IGNORECASE)

# ezdxf logs what it passes over, in the file's own words. With no handler, Python would print that to the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(data: bytes, notes: list[str]) -> Drawing:
    try:
        tags = _tags(data)
        code = _unit_code(tags)
        drawing = Drawing(UNITS.get(code))
        document = Document.load(iter(completed(tags, drawing.skipped)))
        _Walk(drawing, document).visit(document.modelspace(), Matrix44(), _Outer())
    except InputError:
        raise
    except Exception as error:  # ezdxf reports damage with errors of every type
        raise InputError("the DXF drawing is damaged or cut short. Export it again") from error
    if code and code not in UNITS:
        notes.append(f"The drawing's unit, number {code} in $INSUNITS, is not known, so it was ignored.")
    return drawing


def _tags(data: bytes) -> list[DXFTag]:
    """The pairs of a code and a value, without the spaces that some programs pad them with."""
    too_many = f"the drawing has more than the limit of {MOST_RECORDS:,} records or {MOST_VALUES:,} values. {SIMPLIFY}"
    if data.startswith(BINARY_DXF):
        source = iter(binary_tags_loader(data))
    elif (text := _text(data)).count("\n") > 2 * MOST_VALUES:
        raise InputError(too_many)
    else:
        source = ascii_tags_loader(io.StringIO(text))
    tags, records = [], 0
    for tag in source:
        tags.append(DXFTag(tag.code, tag.value.strip()) if isinstance(tag.value, str) else tag)
        records += tag.code == 0
        if records > MOST_RECORDS or len(tags) > MOST_VALUES:
            raise InputError(too_many)
    return tags


def _text(data: bytes) -> str:
    assumed: list[str] = []
    text = decode(data, assumed).lstrip()
    if assumed:  # it is not UTF-8, so the header's code page holds
        text = re.sub(r"\r+\n?", "\n", data.decode(dxf_stream_info(io.StringIO(text)).encoding, "replace")).lstrip()
    return text


def _unit_code(tags: list[DXFTag]) -> int:
    """Taken from the tags, because ezdxf gives metres to a file that has no header."""
    found = (index for index, tag in enumerate(tags) if tag.code == 9 and tag.value == "$INSUNITS")
    return next((int(tags[index + 1].value) for index in found), 0)


class _Outer(NamedTuple):
    """What an entity takes from the block references around it."""

    layers: tuple[str, ...] = ()
    hidden: bool = False
    line_type: str = ""


class _Walk:
    def __init__(self, drawing: Drawing, document: Document) -> None:
        self.drawing = drawing
        layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.hidden_layers = {name for name, layer in layers.items() if layer.is_off() or layer.is_frozen()}
        self.hidden_layers.add("defpoints")
        self.line_types = {name: layer.dxf.linetype for name, layer in layers.items()}
        self.with_gaps = {
            line_type.dxf.name.lower()
            for line_type in document.linetypes
            if any(tag.code == DASH_LENGTH and tag.value < 0 for tag in line_type.pattern_tags.tags)
        }

    def visit(self, entities: Iterable[DXFGraphic], matrix: Matrix44, outer: _Outer) -> None:
        """Add the entities' strokes."""
        rows = np.array(list(matrix.rows()))
        for entity in entities:
            self.drawing.visit(len(outer.layers))
            if not isinstance(entity, DXFGraphic) or not entity.dxf.is_supported("layer"):
                self.drawing.skipped["unknown object"] += 1
                continue
            own = self._enter(entity, outer)
            if isinstance(entity, Insert):
                self._insert(entity, matrix, own)
            elif (vertices := vertices_of(entity, self.drawing)) is None:
                self.drawing.skipped[f"{entity.dxftype()[:40]} object"] += 1
            else:
                is_dashed = own.line_type.lower() in self.with_gaps or bool(USUAL_DASHED.search(own.line_type))
                dashed = is_dashed and len(vertices) > 1
                names = (*own.layers, own.line_type) if dashed else own.layers
                self.drawing.add(Stroke(vertices @ rows[:3, :3] + rows[3, :3], names, own.hidden, dashed))

    def _enter(self, entity: DXFGraphic, outer: _Outer) -> _Outer:
        layer = outer.layers[-1] if outer.layers and entity.dxf.layer == "0" else entity.dxf.layer
        hidden = outer.hidden or layer.lower() in self.hidden_layers or bool(entity.dxf.invisible)
        inherited = {"bylayer": self.line_types.get(layer.lower(), ""), "byblock": outer.line_type}
        line_type = inherited.get(entity.dxf.linetype.lower(), entity.dxf.linetype)
        return _Outer((*outer.layers, decode_dxf_unicode(layer).strip()), hidden, line_type)

    def _insert(self, insert: Insert, matrix: Matrix44, own: _Outer) -> None:
        block = insert.block()
        if block is None:
            raise InputError(f"the drawing uses the block {quoted(insert.dxf.name)}, but lacks it. Export it again")
        if block.block is not None and block.block.is_xref:
            self.drawing.skipped["outside reference"] += 1
            return
        if insert.mcount > MOST_OBJECTS:
            raise InputError(f"the drawing has more than the limit of {MOST_OBJECTS:,} objects. {SIMPLIFY}")
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self.drawing.visit(len(own.layers))
            self.visit(block, copy.matrix44() @ matrix, own)
