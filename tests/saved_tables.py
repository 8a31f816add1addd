"""Small tables of points, saved as text or as a workbook."""

import io

import openpyxl
import pytest

from linkwright.readers import read_target

TOE = [(12.5, -3.25), (9.0, 4.5), (2.75, 6.0), (-8.5, 5.5), (-9.25, 0.75)]
KNEE = [(60.5, 71.0), (58.0, 74.25), (54.5, 75.0), (51.0, 73.5)]


def rows(form, points=TOE):
    return "".join(form.format(x=x, y=y, n=n + 1, t=n / 25) + "\n" for n, (x, y) in enumerate(points))


def both(form, between="", other_form=None):
    return rows(form) + between + rows(other_form or form, KNEE)


def as_text(text):
    return text.encode()


def as_workbook(text):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([number_or_text(cell) for cell in line.split(",")])
    book.save(stream)
    return stream.getvalue()


def number_or_text(cell):
    try:
        return float(cell) if "." in cell else int(cell)
    except ValueError:
        return cell or None


def read(text, **options):
    return read_target(text.encode(), **options)


def said(target):
    return " ".join(target.notes)


in_both_formats = pytest.mark.parametrize("saved", [as_text, as_workbook])
