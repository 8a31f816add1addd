"""Reads JSON documents, such as requests and campaigns."""

import json
import math
import re
from typing import Any

from linkwright.errors import InputError
from linkwright.readers.common.text import Source, content_of, decode, opening_of, quoted

DEEPEST = 64
LONGEST_NUMBER = 400

# `[mm]` opens a header, `[1, 2]` or `{1, 2}` the first of many rows of points, and `{(` or `{{` a list of points.
OPENING = re.compile(r"""\{(?!\s*[-+.\d(\\]|\s*\{\s*[^"\s])|\[\s*(?:[\[\]{"]|\Z|[-\d][^\]]*\]\s*\Z)""")
# A list with no text in it, that is written as only other languages write one.
OTHER_LIST = re.compile(r"""\[[^"]*?(?:[;(']|[\d.\]]\s++[-\d.\[]|\d\.(?!\d)|,\s*+\])""")
PREAMBLE = re.compile(r"(?:(?://|#|```)[^\r\n]*+\s*+|/\*.*?\*/\s*+)*+", re.DOTALL)
TOKEN = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+"?)(?P<colon>\s*+:)?|[\[\]{}]|NaN|-?Infinity|-?\d[\d.eE+-]*+')
ADVICE = (
    (r"'|[“”‘’]", "Put names and text in straight double quotes"),  # noqa: RUF001
    (r"//|/\*|#", "JSON has no comments, so remove this one"),
    (r"```", "Remove the code fence"),
    (r"True|False|None", "Write true, false and null in lower case"),
    (r",\s*[\]}]", "Remove the comma before the closing bracket"),
    (r"\Z", "The document ends early, so check that every bracket is closed"),
)


def looks_like_json(data: Source) -> bool:
    """Whether the file is meant as a JSON object or list. It need not be valid."""
    opening = PREAMBLE.sub("", opening_of(content_of(data)), count=1)
    return bool(OPENING.match(opening)) and not OTHER_LIST.match(opening.rstrip("."))


def read_json(data: Source) -> Any:
    """The document in a JSON file, or an `InputError` that gives the line and column of the fault."""
    text = decode(content_of(data))
    _check_tokens(text)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        before, rest = text[: error.pos].rstrip(), text[error.pos :]
        if before.endswith(",") and rest.startswith(("]", "}")):
            rest = "," + rest
        advice = next((advice for sign, advice in ADVICE if re.match(sign, rest)), "Correct the text there")
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
        raise _fault(text, error.pos, f"this is not valid JSON ({cause}). {advice}") from None


def _check_tokens(text: str) -> None:
    """Refuse what `json.loads` would let through or choke on: repeated keys, deep nesting and unusable numbers."""
    keys: list[set[str]] = []
    for token in TOKEN.finditer(text):
        word = token[0]
        if word in ("[", "{"):
            keys.append(set())
            if len(keys) > DEEPEST:
                raise _fault(text, token.start(), f"the document is nested more than {DEEPEST} deep. Flatten it")
        elif word in ("]", "}"):
            del keys[-1:]
        elif token["colon"] and keys:
            try:
                key = json.loads(token["string"])
            except json.JSONDecodeError:
                continue
            if key in keys[-1]:
                raise _fault(text, token.start(), f"the key {quoted(key)} appears twice in one object. Keep only one")
            keys[-1].add(key)
        elif not token["string"] and _unusable(word):
            raise _fault(text, token.start(), f"{quoted(word)} is not a usable number. Write a finite one")


def _unusable(number: str) -> bool:
    try:
        return len(number) > LONGEST_NUMBER or not math.isfinite(float(number))
    except ValueError:
        return False  # a syntax error, which the parser describes better


def _fault(text: str, position: int, message: str) -> InputError:
    line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
    return InputError(f"line {line}, column {column}: {message}")
