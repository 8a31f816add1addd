"""Reads the records of an archive file, plain or gzipped."""

import gzip
import zlib
from collections.abc import Iterator
from itertools import count
from typing import IO

from pydantic import ValidationError

from linkwright.errors import InputError
from linkwright.models.base import from_validation_errors
from service.archive.records import RECORD, AnyRecord

LONGEST_LINE = 256 * 2**20
NOT_AN_ARCHIVE = "this is not an archive from `linkwright designs export`"


def read_records(file: IO[bytes]) -> Iterator[tuple[int, AnyRecord]]:
    """From the start of the file, each with the number of its line."""
    file.seek(0)
    packed = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    lines = gzip.GzipFile(fileobj=file, mode="rb") if packed else file
    for number in count(1):
        try:
            line = lines.readline(LONGEST_LINE if number > 1 else 1000).removeprefix(b"\xef\xbb\xbf")
            if not line:
                return
            if line.strip():
                yield number, RECORD.validate_json(line)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the archive is damaged or cut short at line {number}: {error}") from None
        except ValidationError as error:
            cause = (
                f"the archive is damaged or cut short at line {number}: {from_validation_errors(error.errors()[:1])}"
            )
            raise InputError(cause if number > 1 else NOT_AN_ARCHIVE) from None
