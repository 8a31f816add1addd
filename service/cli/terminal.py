"""Results go to standard output, and everything else to standard error."""

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer
from rich.console import Console

JOB_FAILED, BAD_INPUT, UNREACHABLE, INTERRUPTED = 1, 2, 3, 130
WIDTH_IN_A_FILE = 160
LOOK_ALIKES = str.maketrans({"×": "x", "−": "-", "–": "-", "·": "*", "…": "...", "°": " deg", "²": "^2"})

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]

out = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else WIDTH_IN_A_FILE)
err = Console(markup=False, emoji=False, highlight=False, stderr=True, soft_wrap=True)


def tolerate_narrow_encodings() -> None:
    """A character that the terminal's encoding lacks is written as its look-alike, or else as an escape."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = error.object[error.start : error.end].translate(LOOK_ALIKES)
        return text.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("linkwright", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="linkwright")


def inert(text: str) -> str:
    """A user's text, without the characters that would steer a terminal."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") and c != "\n" else c for c in text)


def print_json(document: object) -> None:
    """In ASCII, which reads the same under any locale."""
    from pydantic_core import to_jsonable_python

    print(json.dumps(to_jsonable_python(document), indent=2))


def tell(message: str) -> None:
    err.print(inert(message))


def complain(message: str) -> None:
    err.print("error:", style="bold red", end=" ")
    tell(message.replace("\n", "\n       "))


@contextmanager
def notice(message: str) -> Iterator[None]:
    tell(message)
    with err.status(""):
        yield
