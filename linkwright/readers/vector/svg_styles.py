"""Finds the few style properties that decide whether an SVG element shows, how, and where."""

import re
from xml.etree.ElementTree import Element

PROPERTIES = (
    "display",
    "visibility",
    "opacity",
    "fill",
    "stroke",
    "stroke-dasharray",
    "marker-start",
    "marker-end",
    "clip-path",
    "transform",
    "transform-origin",
    "transform-box",
)
MOST_RULES = 10_000

Style = dict[str, str]


class StyleSheet:
    """The rules whose selector is one tag, class or id."""

    def __init__(self, text: str) -> None:
        self.rules: dict[str, tuple[int, Style]] = {}
        text = re.sub(r"/\*.*?(?:\*/|\Z)", "", text, flags=re.DOTALL)
        for order, rule in enumerate(text.split("}", MOST_RULES)[:MOST_RULES]):
            selectors, _, body = rule.partition("{")
            style = _declarations(body)
            for selector in map(str.strip, selectors.split(",")):
                self.rules[selector] = order, self.rules.get(selector, (0, {}))[1] | style

    def style_of(self, element: Element, tag: str) -> Style:
        """The element's own properties, with none that it inherits."""
        style = {name: element.attrib[name].strip() for name in PROPERTIES if name in element.attrib}
        classes = [f".{name}" for name in element.get("class", "").split()]
        for selectors in ([tag], classes, [f"#{element.get('id')}"]):
            for _, rule in sorted((self.rules[each] for each in selectors if each in self.rules), key=lambda r: r[0]):
                style |= rule
        return style | _declarations(element.get("style", ""))


def _declarations(text: str) -> Style:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    return {
        name.strip(): value.replace("!important", "").strip() for name, _, value in pairs if name.strip() in PROPERTIES
    }
