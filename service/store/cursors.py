"""A cursor is the sort key of a page's last item, so paging stays right while rows come and go."""

from linkwright.errors import InputError
from linkwright.models.base import input_error


def bad_cursor() -> InputError:
    return input_error("cursor", "is not the `next` of an earlier page of this list")


def numbers_in(cursor: str, count: int) -> list[int]:
    parts = cursor.split(".")
    if len(parts) != count or not all(part.isascii() and part.isdigit() and len(part) < 18 for part in parts):
        raise bad_cursor()
    return [int(part) for part in parts]
