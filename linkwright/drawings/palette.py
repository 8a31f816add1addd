"""The colours that the pictures and the plots share."""

import colorsys

from linkwright.linkages import Chain

INK = "#1f2933"
MUTED = "#616e7c"
FAINT = "#b8c2cc"
GROUND = "#e4e7eb"
ZONE = "#7cc4e8"  # an obstacle that lets some joints in
BODY = "#b08d57"
CRANK = "#e8890c"
COUPLER = "#4a90c9"
OUTPUT = "#52606d"
BLOCK = "#323f4b"
CURVE = "#0b7a5c"
TARGET = "#d1264b"
LINKS = (COUPLER, OUTPUT, "#8a5cc2", "#b3ab1e", "#e07bb5", "#1bb5c4", "#96562b", "#23408e", "#7fbf4d")
GOLDEN_SHARE = 0.381966


def link_colours(chain: Chain) -> dict[str, str]:
    """A colour of its own for each moving link, in the order in which the linkage lists them."""
    others = [link for link in chain.links if link not in ("ground", "crank")]
    return ({"crank": CRANK} if "crank" in chain.links else {}) | {
        link: _colour(index) for index, link in enumerate(others)
    }


def _colour(index: int) -> str:
    if index < len(LINKS):
        return LINKS[index]
    channels = colorsys.hls_to_rgb(index * GOLDEN_SHARE % 1, 0.35 + 0.12 * (index % 3), 0.55)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
