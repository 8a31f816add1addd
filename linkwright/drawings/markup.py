"""SVG elements as text. Points are complex numbers in pixels, with y down.

There are no ids, classes or style sheets, so any number of pictures can stand in one page.
"""

import html
import re
import unicodedata
from collections.abc import Iterable

from linkwright.drawings.palette import INK

_NOT_XML = re.compile("[^\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def number(value: float, decimals: int = 1) -> str:
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def pair(point: complex) -> str:
    return f"{number(point.real)} {number(point.imag)}"


def tag(name: str, /, *children: str, **attributes: str | float) -> str:
    """An element. Children are markup, and an underscore in an attribute's name stands for a hyphen."""
    written = "".join(
        f' {key.replace("_", "-")}="{html.escape(value) if isinstance(value, str) else number(value, 2)}"'
        for key, value in attributes.items()
    )
    return f"<{name}{written}>{''.join(children)}</{name}>" if children else f"<{name}{written}/>"


def path(*strokes: Iterable[complex], **attributes: str | float) -> str:
    """One element for any number of polylines."""
    data = "".join(f"M{' '.join(map(pair, stroke))}" for stroke in strokes)
    return tag("path", d=data, **attributes) if data else ""


def circle(centre: complex, radius: float, **attributes: str | float) -> str:
    return tag("circle", cx=centre.real, cy=centre.imag, r=radius, **attributes)


def box(low: complex, high: complex, **attributes: str | float) -> str:
    return tag("rect", x=low.real, y=low.imag, width=(high - low).real, height=(high - low).imag, **attributes)


def arrow(tail: complex, tip: complex, **attributes: str | float) -> str:
    barb = (tail - tip) / abs(tail - tip) * 7
    return path([tail, tip], [tip + barb * (0.9 + 0.45j), tip, tip + barb * (0.9 - 0.45j)], **attributes)


def legible(words: str) -> str:
    """Text on one line, with a replacement mark for each character that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", " ".join(words.split()))


def escaped(words: str) -> str:
    return html.escape(legible(words), quote=False)


def text(at: complex, words: str, fill: str = INK, **attributes: str | float) -> str:
    return tag("text", escaped(words), x=at.real, y=at.imag, fill=fill, **attributes)


def width_of(words: str) -> float:
    """A generous guess in ems, since the font is the viewer's."""
    return sum(map(_width, words))


def shortened(words: str, ems: float) -> str:
    used = 0.0
    for index, letter in enumerate(words):
        used += _width(letter)
        if used > ems:
            return words[: index - 1].rstrip() + "…"
    return words


def _width(letter: str) -> float:
    if letter in "MWmw@%" or unicodedata.east_asian_width(letter) in "WF":
        return 1.05
    return 0.36 if letter in " ijlft.,:;'" else 0.76 if letter.isupper() else 0.62
