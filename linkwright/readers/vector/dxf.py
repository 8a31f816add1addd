"""Reads the curves in a DXF drawing's model space."""

import io
import re
from collections.abc import Iterable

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
from linkwright.readers.vector.drawing import MOST_OBJECTS, SIMPLIFY, Drawing
from linkwright.readers.vector.dxf_curves import vertices_of

UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "mil", 10: "yd", 13: "µm", 14: "dm"}  # by $INSUNITS
MOST_RECORDS = 3 * MOST_OBJECTS  # an old-style polyline has one for each vertex
MOST_VALUES = 1_200_000


def read_dxf(data: bytes, notes: list[str]) -> Drawing:
    try:
        tags = _tags(data)
        code = _unit_code(tags)
        document = Document.load(iter(tags))
        drawing = Drawing(UNITS.get(code))
        hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
        _Walk(drawing, hidden | {"defpoints"}).visit(document.modelspace(), Matrix44(), (), False)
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


class _Walk:
    def __init__(self, drawing: Drawing, hidden_layers: set[str]) -> None:
        self.drawing, self.hidden_layers = drawing, hidden_layers

    def visit(self, entities: Iterable[DXFGraphic], matrix: Matrix44, outer: tuple[str, ...], hidden: bool) -> None:
        """Add the entities' strokes. `outer` has the layer of each block reference around them."""
        rows = np.array(list(matrix.rows()))
        for entity in entities:
            self.drawing.visit(len(outer))
            if not isinstance(entity, DXFGraphic) or not entity.dxf.is_supported("layer"):
                self.drawing.skipped["unknown object"] += 1
                continue
            layer = outer[-1] if outer and entity.dxf.layer == "0" else entity.dxf.layer
            unseen = hidden or layer.lower() in self.hidden_layers or bool(entity.dxf.invisible)
            layers = (*outer, decode_dxf_unicode(layer).strip())
            if isinstance(entity, Insert):
                self._insert(entity, matrix, layers, unseen)
            elif (vertices := vertices_of(entity, self.drawing)) is None:
                self.drawing.skipped[f"{entity.dxftype()[:40]} object"] += 1
            else:
                self.drawing.add(vertices @ rows[:3, :3] + rows[3, :3], layers, unseen)

    def _insert(self, insert: Insert, matrix: Matrix44, layers: tuple[str, ...], hidden: bool) -> None:
        block = insert.block()
        if block is None:
            raise InputError(f"the drawing uses the block {quoted(insert.dxf.name)}, but lacks it. Export it again")
        if block.block is not None and block.block.is_xref:
            self.drawing.skipped["outside reference"] += 1
            return
        if insert.mcount > MOST_OBJECTS:
            raise InputError(f"the drawing has more than the limit of {MOST_OBJECTS:,} objects. {SIMPLIFY}")
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self.drawing.visit(len(layers))
            self.visit(block, copy.matrix44() @ matrix, layers, hidden)
