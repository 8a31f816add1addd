"""Turns a file's bytes into text, and recognises the files that are not text."""

import codecs
import os
import re
from pathlib import Path

from linkwright.errors import InputError

MOST_BYTES = 20_000_000
MOST_LINES = 500_000
MOST_LISTED = 8
BINARY_DXF = b"AutoCAD Binary DXF"
ZIP = b"PK\x03\x04"
EXPORT = "Export the points as CSV, with a column of x and a column of y"

Source = bytes | str | os.PathLike[str]
"""A file's content, or its path."""

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
BINARY_FORMATS = (
    (rb"PK\x03\x04", "a workbook or another ZIP archive"),
    (rb"\xd0\xcf\x11\xe0", "an XLS workbook, a workbook with a password or another Office document"),
    (rb"%PDF-", "a PDF document"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", "an image"),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ", "a compressed archive"),
    (rb"AutoCAD Binary DXF", "a DXF drawing"),
    (rb"AC10\d\d\x00", "a DWG drawing"),
    (rb"\x93NUMPY", "a NumPy array"),
    (rb"MATLAB \d\.\d MAT", "a MATLAB data file"),
)
TEXT_FORMATS = (
    (r"<(?:\?xml|!doctype|!--|html|table)", "an XML or HTML document"),
    (r"ISO-10303-21", "a STEP model"),
    (r"\{\\rtf", "a rich text document"),
)
DXF = re.compile(
    r"(?:999[ \r]*+[\r\n][^\r\n]*+\s++)*+0\s++"
    r"(?:SECTION\b|(?i:section|(?:lw)?polyline|line|arc|circle|spline|ellipse|point)\s++\d++[ \r]*+[\r\n])"
)
SVG = re.compile(r"<(?:\?xml|!--|!doctype\s+svg|(?:\w+:)?svg\b)", re.IGNORECASE)
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def content_of(source: Source) -> bytes:
    """The file's bytes. Of a file on disk, no more is read than shows that it is too large."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a reader takes a file's path or its bytes, and not a value of type {type(source).__name__}")
    try:
        with Path(source).open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        path, cause = os.fsdecode(source)[:300], getattr(error, "strerror", error)
        raise InputError(f"cannot open {path!r}: {cause}. Give a file's path, or its content as bytes") from error


def check_size(data: bytes) -> None:
    if len(data) > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES // 10**6} MB. Export only the path")


def decode(data: bytes, notes: list[str] | None = None) -> str:
    """The text, with `\\n` line ends. A legacy code page is assumed only where there are `notes` to say so."""
    check_size(data)
    for signature, kind in BINARY_FORMATS:
        if re.match(signature, data):
            raise InputError(f"the file is {kind}, which cannot be read. {EXPORT}")
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "UTF-8")
    except UnicodeDecodeError as error:
        if encoding or notes is None:
            line = data[: error.start].decode(encoding or "UTF-8", "replace").count("\n") + 1
            raise InputError(f"line {line} is not valid {encoding or 'UTF-8'}. Save the file again as UTF-8") from None
        text = data.decode("cp1252", "replace")
        notes.append("The file is not UTF-8, so its text was read as Windows-1252. This does not affect the numbers.")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty. Save or export it again")
    return text


def refuse_other_formats(text: str) -> None:
    """Refuse text that is a model, a marked-up document or binary data."""
    opening = text.lstrip()[:2000]
    for signature, kind in TEXT_FORMATS:
        if re.match(signature, opening, re.IGNORECASE | re.DOTALL):
            raise InputError(f"the file is {kind}, which cannot be read. {EXPORT}")
    if found := CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"the file is not text: line {line} holds binary data. {EXPORT}")


def opening_of(data: bytes) -> str:
    """The start of the text, however damaged the file is."""
    return data[:8192].decode(_marked_encoding(data) or "UTF-8", "replace").replace("\ufeff", "").lstrip()


def quoted(text: str) -> str:
    """A piece of the user's file, short enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: list[str]) -> str:
    """The first few names, quoted."""
    more = f" and {len(names) - MOST_LISTED:,} more" if len(names) > MOST_LISTED else ""
    return ", ".join(map(quoted, names[:MOST_LISTED])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit or Latin letter.
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return None
