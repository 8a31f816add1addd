"""The files that commands read and write."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from linkwright.errors import InputError

LARGEST_FILE = 64 * 2**20


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Whatever goes wrong inside is put down to this file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}", error.errors) from None


def read_bytes(path: Path) -> bytes:
    """`-` is standard input."""
    with sys.stdin.buffer if str(path) == "-" else path.open("rb") as file:
        data: bytes = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than {LARGEST_FILE // 2**20} MB")
    return data


def writable(folder: Path) -> Path:
    """Make the folder, and fail now if the results could not be written later."""
    with about(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    return folder
