"""Parses XML within limits, and without opening anything that it refers to."""

from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from linkwright.errors import InputError
from linkwright.readers.common.text import MOST_BYTES, quoted

DEEPEST = 64
MOST_ELEMENTS = 200_000
MOST_PLAIN_ELEMENTS = 3_000_000
CHUNK = 1 << 20  # the parser finishes a chunk before it stops, so a refusal takes no longer than one of these


class Counter:
    """A parser's target that keeps to the limits on nesting and on the number of elements."""

    def __init__(self, most: int = MOST_PLAIN_ELEMENTS) -> None:
        self.most, self.count, self.depth = most, 0, 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.count += 1
        self.depth += 1
        if self.depth > DEEPEST:
            raise InputError(f"the file's elements are nested deeper than the limit of {DEEPEST}. Save a simpler copy")
        if self.count > self.most:
            raise InputError(f"the file has more than the limit of {self.most:,} XML elements. Save the path alone")

    def end(self, tag: str) -> None:
        self.depth -= 1


class _Builder(Counter):
    def __init__(self) -> None:
        super().__init__(MOST_ELEMENTS)
        self.tree = TreeBuilder()
        self.data, self.close = self.tree.data, self.tree.close

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        super().start(tag, attributes)
        self.tree.start(tag, dict(attributes))

    def end(self, tag: str) -> None:
        super().end(tag)
        self.tree.end(tag)


def parse(text: str) -> Element:
    """The document's root. Entities may stand for short plain text, as Illustrator's do."""
    references = text.count("&")

    def check_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if is_parameter or value is None or "&" in value or "<" in value or len(value) * references > MOST_BYTES:
            raise InputError(
                f"the file declares the XML entity {quoted(name)}, which is not short plain text. Save it as plain SVG"
            )

    def check_default(element: str, name: str, kind: str, default: str | None, *_: object) -> None:
        if default and len(default) > 100:
            raise InputError(f"the file declares a long default for {quoted(name)}. Save it as plain SVG")

    parser = DefusedXMLParser(target=_Builder())
    parser.parser.EntityDeclHandler, parser.parser.AttlistDeclHandler = check_entity, check_default
    try:
        _feed(parser, text.lstrip())
        root: Element = parser.close()
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"the file is not well-formed XML ({str(error)[:100]}). Save or export it again") from None
    return root


def check_limits(data: bytes, counter: Counter) -> None:
    """Refuse XML that is past the limits or has a document type. Any other fault is left to whoever reads it."""
    counter.depth = 0
    try:
        _feed(DefusedXMLParser(target=counter, forbid_dtd=True), data)
    except DefusedXmlException:
        raise InputError("the file declares an XML document type, which a workbook never has. Save it again") from None
    except ParseError:
        return


def _feed(parser: Any, document: str | bytes) -> None:
    for start in range(0, len(document), CHUNK):
        parser.feed(document[start : start + CHUNK])
