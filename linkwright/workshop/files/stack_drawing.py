"""The drawing to assemble by: the linkage from the front, each layer alone, and what goes on each pin.

Points on the page are complex numbers in pixels, with y down.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from linkwright.drawings import markup
from linkwright.drawings.layout import bounds
from linkwright.drawings.markup import box, circle, path, shortened, tag, text, width_of
from linkwright.drawings.palette import BLOCK, FAINT, GROUND, INK, MUTED, link_colours
from linkwright.geometry import unit
from linkwright.linkages import linkage_of
from linkwright.models.build import Block, Build, Part, Pin, Plate
from linkwright.models.linkage import Pair
from linkwright.workshop.files.contours import as_points, contours_of
from linkwright.workshop.listing import name_of, pieces_of
from linkwright.workshop.shapes import pair

WIDTH, MARGIN, FONT = 900, 24, 12
INNER = WIDTH - 2 * MARGIN
VIEW_HEIGHT, PANELS_IN_A_ROW = 440, 4
ROW, CELL, ROW_HEADINGS, LEAST_COLUMN = 28, 20, 76, 104


def stack_svg(build: Build) -> bytes:
    drawing, sizes = _Drawing(build), build.sizes
    drawing.heading(f"{len(build.parts)} links in {build.layers} layers, seen from the front")
    drawing.caption(
        f"Bars {sizes.link_width:g} {build.units} wide, {sizes.thickness:g} thick, on pins of {sizes.pin_diameter:g}."
    )
    drawing.front_view()
    drawing.heading("Layer by layer, from the back")
    drawing.layer_views()
    drawing.heading("What goes on each pin, from the bottom up")
    if sizes.gap:
        drawing.caption(f"A washer {sizes.gap:g} {build.units} thick goes between every two layers.")
    rods = [*build.pins, *build.posts[:1]]
    per_table = math.ceil(len(rods) / math.ceil(len(rods) / ((INNER - ROW_HEADINGS) // LEAST_COLUMN)))
    for first in range(0, len(rods), per_table):
        drawing.pin_table(rods[first : first + per_table], column=min((INNER - ROW_HEADINGS) / per_table, 170))
    height = math.ceil(drawing.top + MARGIN)
    return tag(
        "svg",
        tag("title", "The stack of parts"),
        box(0j, complex(WIDTH, height), fill="white"),
        *drawing.elements,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {height}",
        width=WIDTH,
        height=height,
        font_family="sans-serif",
        font_size=FONT,
    ).encode()


class _Window:
    """Shows the whole build in the middle of a box on the page that is as high as it needs, up to a limit."""

    def __init__(self, build: Build, corner: complex, width: float, most_height: float) -> None:
        low, high = bounds(np.concatenate([as_points(piece.outline) for piece in pieces_of(build)]))
        self.scale = min(width / (high - low).real, most_height / (high - low).imag)
        self.height = self.scale * (high - low).imag
        self._middle, self._centre = (low + high) / 2, corner + complex(width, self.height) / 2

    def __call__(self, point: Pair) -> complex:
        return self._centre + self.scale * (complex(*point) - self._middle).conjugate()


class _Drawing:
    """A page that grows downwards."""

    def __init__(self, build: Build) -> None:
        self._build, self._colours = build, link_colours(linkage_of(build).chain)
        self._pieces = sorted(pieces_of(build), key=lambda piece: piece.layer)
        self._struts = {layer: name for name, layer in (build.strut_layers or {}).items()}
        self._layers = range(max(self._pieces[-1].layer, build.layers) + 1)
        self.elements: list[str] = []
        self.top = 0.0

    def heading(self, words: str) -> None:
        self.top += 36
        self.elements.append(text(complex(MARGIN, self.top), words, font_size=15, font_weight="bold"))

    def caption(self, words: str) -> None:
        self.top += 18
        self.elements.append(text(complex(MARGIN, self.top), words, MUTED))

    def front_view(self) -> None:
        window = _Window(self._build, complex(MARGIN + 80, self.top + 20), INNER - 160, VIEW_HEIGHT)
        self.elements += [self._piece(piece, window, 0.25 if _is_front(piece) else 0.85) for piece in self._pieces]
        self.elements += [self._strut(layer, window) for layer in self._struts]
        self.elements += [self._rod(pin, window) for pin in [*self._build.pins, *self._build.posts]]
        self.elements += self._joint_names(window)
        self.top += window.height + 24

    def layer_views(self) -> None:
        width, rods = INNER / PANELS_IN_A_ROW, [*self._build.pins, *self._build.posts]
        for first in self._layers[::PANELS_IN_A_ROW]:
            for column, layer in enumerate(self._layers[first : first + PANELS_IN_A_ROW]):
                corner = complex(MARGIN + column * width, self.top + 12)
                window = _Window(self._build, corner + 8 + 42j, width - 24, 170)
                pieces = [piece for piece in self._pieces if piece.layer == layer]
                names = self._struts.get(layer) or ", ".join(piece.link for piece in pieces if isinstance(piece, Part))
                self.elements += [
                    box(corner, corner + complex(width - 8, window.height + 50), fill="none", stroke=GROUND, rx=4),
                    text(corner + 8 + 17j, self._layer_name(layer), font_weight="bold"),
                    text(corner + 8 + 32j, shortened(names, (width - 20) / FONT), MUTED),
                    *(self._piece(piece, window, 1) for piece in pieces),
                    self._strut(layer, window) if layer in self._struts else "",
                    *(self._spacer(pin, window) for pin in rods if layer in pin.spacers),
                    *(self._rod(pin, window) for pin in rods if pin.layers[0] <= layer <= pin.layers[1]),
                ]
            self.top += window.height + 58

    def pin_table(self, pins: Sequence[Pin], column: float) -> None:
        bottom = self.top + 8 + ROW * len(self._layers)
        middles = [bottom - ROW * (layer + 0.5) for layer in self._layers]
        for layer, middle in enumerate(middles):
            self.elements.append(text(complex(MARGIN, middle + 4), self._layer_name(layer), MUTED))
            self.elements.append(
                path([complex(MARGIN + ROW_HEADINGS, middle), complex(WIDTH - MARGIN, middle)], stroke=GROUND)
            )
        for index, pin in enumerate(pins):
            x, (first, last) = MARGIN + ROW_HEADINGS + column * (index + 0.5), pin.layers
            name = f"{len(self._build.posts)} posts" if pin in self._build.posts else pin.name
            rod = [complex(x, middles[first] + ROW / 2), complex(x, middles[last] - ROW / 2)]
            cells = [
                self._cell(pin, layer, complex(x, middles[layer]), column - 10) for layer in range(first, last + 1)
            ]
            labels = [
                text(complex(x, bottom + 16), shortened(name, column / FONT), font_weight="bold"),
                text(complex(x, bottom + 31), f"{pin.length:g} {self._build.units} long", MUTED),
            ]
            line = path(rod, stroke=INK, stroke_width=5)
            self.elements.append(tag("g", line, *cells, *labels, text_anchor="middle", data_pin=pin.name))
        self.top = bottom + 40

    def _cell(self, pin: Pin, layer: int, centre: complex, width: float) -> str:
        if layer in pin.spacers:
            words, colour, width = "spacer", "white", 56
        elif layer in self._struts:
            words, colour = self._struts[layer], FAINT
        else:
            pieces = [piece for piece in self._pieces if piece.layer == layer]
            piece = next((piece for piece in pieces if pin.name in {*piece.holes, *piece.slots}), pieces[0])
            words, colour = name_of(piece), self._colour(piece)
            words = f"block in {'plate' if isinstance(piece, Plate) else words}" if pin.name in piece.slots else words
        half = complex(width, CELL) / 2
        return (
            box(centre - half, centre + half, fill="white")
            + box(centre - half, centre + half, fill=colour, fill_opacity=0.5, stroke=MUTED)
            + text(centre + 4j, shortened(words, width / (FONT - 1.5)), font_size=FONT - 1)
        )

    def _joint_names(self, window: _Window) -> Iterator[str]:
        """Each name stands beside its joint, and moves down past any name that is there already."""
        taken: list[tuple[complex, float]] = []
        for name, point in sorted(self._build.joints.items(), key=lambda joint: -joint[1][1]):
            if not any(shapely.Polygon(piece.outline).contains(shapely.Point(point)) for piece in self._pieces):
                continue  # a tracer without its arm
            words, joint = shortened(name, 14), window(point)
            width = FONT * width_of(words)
            start = complex(min(joint.real + 10, WIDTH - width), joint.imag - 8)
            for other, length in taken:
                if -width < (start - other).real < length and abs((start - other).imag) < FONT + 2:
                    start = complex(start.real, other.imag + FONT + 2)
            taken.append((start, width))
            yield path([joint, start - 1 - 3j], stroke=INK, stroke_width=0.6)
            yield text(
                start, words, "white", stroke="white", stroke_width=3, stroke_linejoin="round", aria_hidden="true"
            )
            yield text(start, words)

    def _piece(self, piece: Part | Plate | Block, window: _Window, opacity: float) -> str:
        polygons = piece.outline, *piece.slots.values(), *piece.shaped_holes.values(), *piece.windows
        contours = [[*map(window, [*polygon, polygon[0]])] for polygon in polygons]
        holes = filter(None, (contour.as_circle() for contour in contours_of(self._build, piece)[1:]))
        return tag(
            "g",
            tag("title", markup.escaped(name_of(piece))),
            path(*contours, fill=self._colour(piece), fill_opacity=opacity, fill_rule="evenodd"),
            *(circle(window(pair(centre)), window.scale * radius, fill="white") for centre, radius in holes),
            path(*(map(window, mark) for mark in piece.marks)),
            stroke=MUTED if isinstance(piece, Plate) else INK,
            stroke_width=0.7,
            data_part=name_of(piece),
            data_layer=str(piece.layer),
        )

    def _strut(self, layer: int, window: _Window) -> str:
        """Its barrel and its rod."""
        name, width = self._struts[layer], window.scale * self._build.sizes.link_width
        strut = (self._build.struts or {})[name]
        base, end = (window(self._build.joints[joint]) for joint in strut.joints)
        barrel = path([base, base + 0.7 * window.scale * strut.closed * unit(end - base)], stroke_width=width)
        rod = path([base, end], stroke_width=width / 2)
        return tag("g", barrel, rod, stroke=FAINT, stroke_linecap="round", data_part=name, data_layer=str(layer))

    def _rod(self, pin: Pin, window: _Window) -> str:
        return circle(window(pin.at), window.scale * self._build.sizes.pin_diameter / 2, fill=INK)

    def _spacer(self, pin: Pin, window: _Window) -> str:
        radius = window.scale * self._build.sizes.spacer_diameter / 2
        return circle(window(pin.at), radius, fill=FAINT, stroke=MUTED, stroke_width=0.7)

    def _colour(self, piece: Part | Plate | Block) -> str:
        return self._colours[piece.link] if isinstance(piece, Part) else GROUND if isinstance(piece, Plate) else BLOCK

    def _layer_name(self, layer: int) -> str:
        return {0: "Back plate", self._build.layers + 1: "Front plate"}.get(layer, f"Layer {layer}")


def _is_front(piece: Part | Plate | Block) -> bool:
    return isinstance(piece, Plate) and piece.side == "front"
