"""Works out from a column's name what it holds, and in which unit."""

import re
from dataclasses import dataclass

from linkwright.readers.common.units import DEGREES, TIMES, unit_of

AXES = ("x", "y", "z")
OUTPUT_QUANTITIES = ("output angle", "travel", "output")
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
WORD = re.compile(r"[^\W\d_]+|\d+|[°#]")
JOINED_AXIS = re.compile(r"(?:pos|position|coord|p)([xyz])|([xyz])(?:pos|position|coord|coordinate|val|value)")
NUMERO = re.compile(r"(?:(?<![^\W_])[nN]|(?<=[a-z])N)\.?[°º˚]|№")  # `n°` is "number", and holds no degree sign
RATE = re.compile(r"/\s*(?:s|sec|min)\b.*$")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


AXIS_NAMES = {"horizontal": "x", "vertical": "y", "\u0445": "x", "\u0443": "y"}  # the last two are Cyrillic
FILLER = _words("pos position coord coords coordinate coordinates koordinate value values axis of the in")
DERIVED = _words("vel velocity speed acc accel acceleration force torque error err std sigma rpm length radius")
COUNTERS = _words("# i n no nr num number id idx index point pt punkt frame step row sample node label name unnamed")
CLOCKS = _words("t time timestamp zeit temps tiempo tempo")
ANGLES = _words("angle angles ang theta phi alpha psi θ φ α ψ winkel ángulo angulo rotation rot")  # noqa: RUF001
CRANKS = _words("crank crankangle input kurbel kurbelwinkel antriebswinkel manivelle manivela timing")
ORIENTATIONS = _words("orientation orientations orient orientierung orientación coupler koppelwinkel heading pose yaw")
WEIGHTS = _words("weight weights weighting wt wgt gewicht gewichtung poids peso")
WEIGHT_WORDS = WEIGHTS | _words("factor relative point target")
LOADS = _words("kg g t n kn lb lbs lbf oz")  # a weight in one of these is a load
TOLERANCES = _words("tolerance tolerances tol toleranz tolérance tolerancia")
OUTPUTS = _words("output out outputangle rocker follower lever abtrieb abtriebswinkel ausgangswinkel schwinge")
TRAVELS = _words("travel travels displacement stroke lift slider piston hub weg")
TOLERANCE_WORDS = TOLERANCES | OUTPUTS | TRAVELS | ANGLES | _words("max allowed point target radial")
PLUS_OR_MINUS = re.compile(r"±|\+/?-")


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    """The text in lower case, without its unit."""
    role: str
    """An axis, `crank`, `orientation`, `angle` (of something unknown), `counter`, `derived`, or empty."""
    track: str
    """For an axis, the words that say whose it is: `knee` in `knee X`."""
    unit: str | None
    remark: str
    """Whatever else stands in brackets, which may be a unit that is not known."""
    quantity: str
    """`weight`, `tolerance`, `output angle`, `travel`, `output` (which may be either), or empty."""


def heading(text: str) -> Heading:
    name, unit, remark = PLUS_OR_MINUS.sub("", text[:200]), None, ""
    for inside in BRACKETED.findall(name):
        if found := unit_of(inside.removeprefix("in ")):
            unit = found
        elif inside.strip().lower() in AXES:
            name += " " + inside
        else:
            remark = inside.strip()
    name = BRACKETED.sub(" ", name).strip()
    spelled = NUMERO.sub(" no ", name)
    words = WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[XYZ])(?=[A-Z][a-z])", " ", spelled).lower())
    is_rate = RATE.search(remark) or (RATE.search(name) and words[0] not in CLOCKS)
    if not unit and len(words) > 1 and (unit := unit_of(words[-1])):
        last = words.pop()
        name = re.sub(rf"(?:\s+in)?[\W_]*{re.escape(last)}\W*$", "", name, flags=re.IGNORECASE)
    words = [_axis_word(word) for word in words if word not in FILLER]
    role = "derived" if is_rate else _role(words, unit)
    track = " ".join(word for word in words if word != role) if role in AXES else ""
    quantity = "" if is_rate else _quantity(words, unit, remark)
    return Heading(text, " ".join(name.lower().split()), role, track, unit, remark, quantity)


def names_axes(cells: list[str]) -> bool:
    """Whether the cells name at least two different axes."""
    return len({heading(cell).role for cell in cells if cell}.intersection(AXES)) >= 2


def names_targets(cells: list[str]) -> bool:
    """Whether the cells name two axes, or a crank and an output. Loose words, as in `Input and output`, do not."""
    headings = [heading(cell) for cell in cells if cell]
    roles = {each.role for each in headings}
    if len(roles.intersection(AXES)) >= 2:
        return True
    is_prose = all(each.text.isalpha() for each in headings) and not all(
        each.role or each.quantity for each in headings
    )
    return "crank" in roles and any(each.quantity in OUTPUT_QUANTITIES for each in headings) and not is_prose


def _quantity(words: list[str], unit: str | None, remark: str) -> str:
    present = {word for word in words if not word.isdigit()}
    if present & WEIGHTS and present <= WEIGHT_WORDS:
        return "" if unit or remark.lower() in LOADS else "weight"
    if present & TOLERANCES and present <= TOLERANCE_WORDS:
        return "tolerance"
    if not present & (OUTPUTS | TRAVELS) or not present <= OUTPUTS | TRAVELS | ANGLES or unit in TIMES:
        return ""
    if unit in DEGREES or present & ANGLES:
        return "output angle"
    return "travel" if unit or present & TRAVELS else "output"


def _axis_word(word: str) -> str:
    joined = JOINED_AXIS.fullmatch(word)
    return joined[1] or joined[2] if joined else AXIS_NAMES.get(word, word)


def _role(words: list[str], unit: str | None) -> str:
    present = {word for word in words if not word.isdigit()}
    axes = present.intersection(AXES)
    if present & DERIVED:
        return "derived"
    if len(axes) == 1 and unit not in DEGREES and not present & ANGLES:
        return axes.pop()
    if unit is None or unit in DEGREES:
        if present & CRANKS and present <= CRANKS | ANGLES:
            return "crank"
        if present & ORIENTATIONS and present <= ORIENTATIONS | ANGLES | {"body"}:
            return "orientation"
    if unit in DEGREES or present & (ANGLES | {"orientation"}):
        return "angle"
    if unit in TIMES or present & CLOCKS or (present and present <= COUNTERS):
        return "counter"
    return ""
