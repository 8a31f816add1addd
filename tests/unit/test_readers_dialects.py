"""Random points, written in random ordinary dialects, are read back as they were."""

import json

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from linkwright.readers import read_target

SEEDED = settings(max_examples=150, derandomize=True, database=None, deadline=None)
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
LINE_ENDS = st.sampled_from(["\n", "\r\n", "\r"])


@st.composite
def paths(draw):
    """Points that go one way along x, so that none is rightly dropped as a repeat, as padding or as a second lap."""
    hundredths = st.integers(-99_999, 99_999)
    xs = sorted(draw(st.sets(hundredths, min_size=3, max_size=8)), reverse=draw(st.booleans()))
    height = max(xs) - min(xs)
    return [(x / 100, draw(st.integers(-height, height)) / 100) for x in xs]


@st.composite
def tables(draw, points):
    """The lines of a table, and the unit that they state."""
    separator = draw(st.sampled_from([",", ", ", ";", "\t", " ", "   ", " | "]))
    mark = draw(st.sampled_from(".," if "," not in separator else "."))
    number = draw(st.sampled_from(["{}", "{:.2f}", "{:.6f}", "{:.7e}", "{:+.2f}"]))
    quote = draw(st.sampled_from(["", '"', "'"]))
    unit, unit_place = draw(st.sampled_from(["mm", "cm", "in"])), draw(st.sampled_from(["name", "row", "title", None]))
    extras = draw(st.lists(st.sampled_from(["time", "frame", "z", "label"]), unique=True))
    columns = draw(st.permutations(["x", "y", *extras]))
    style = draw(st.sampled_from(["{}", "pos_{}", "toe {}" if quote or separator.strip(" ") else "{}"]))
    names = [style.format(name) if name in "xyz" else name for name in columns]
    if unit_place == "name":
        names = [f"{name} ({unit})" if column in "xyz" else name for name, column in zip(names, columns, strict=True)]
    lines = draw(st.lists(st.sampled_from(["Trial 3 of 5", "# Fuß, außen", "", "Exported by the lab"]), max_size=2))
    lines += [f"Units: {unit}"] * (unit_place == "title")
    lines.append(separator.join(quote + draw(st.sampled_from([str, str.title]))(name) + quote for name in names))
    if unit_place == "row":
        lines.append(separator.join(f"[{unit if name in 'xyz' else '-'}]" for name in columns))
    for index, (x, y) in enumerate(points):
        values = {"x": x, "y": y, "z": 2.5, "time": index / 25}
        cells = {name: number.format(value).replace(".", mark) for name, value in values.items()}
        cells |= {"frame": str(index + 1), "label": f"{quote}P{index}{quote}"}
        lines.append(separator.join(cells[name] for name in columns))
    lines += draw(st.sampled_from([[], [""], ["End of export"], ["", separator.join(["Mean", "1", "2"])]]))
    return lines, unit if unit_place else None


@st.composite
def listings(draw, points):
    outer = draw(st.sampled_from(["[{}]", "{{{}}}", "path = [{}];", "np.array([{}])"]))
    inner = draw(st.sampled_from(["({}, {})", "[{},{}]", "{{{}, {}}}", "Point({}, {})"]))
    between = draw(st.sampled_from([",", ", ", ",\n  "]))
    matrix_row, row_end = draw(st.sampled_from(["{} {}", "{}, {}"])), draw(st.sampled_from([";", "; ", ";\n", "\n"]))
    forms = [
        outer.format(between.join(inner.format(*point) for point in points)),
        "P = [" + row_end.join(matrix_row.format(*point) for point in points) + "]",
        np.array2string(np.array(points), separator=draw(st.sampled_from([" ", ", "]))),
        json.dumps(points, indent=draw(st.sampled_from([None, 2]))),
        "\n".join(f"{name} = {list(values)}" for name, values in zip("xy", zip(*points, strict=True), strict=True)),
    ]
    return draw(st.sampled_from(forms)).split("\n")


@SEEDED
@given(st.data(), paths(), LINE_ENDS, ENCODINGS)
def test_a_table_in_any_dialect_is_read_back(data, points, line_end, encoding):
    lines, unit = data.draw(tables(points))
    target = read_target(line_end.join(lines).encode(encoding), closed=False)
    assert (target.points, target.units) == (points, unit)


@SEEDED
@given(st.data(), paths(), LINE_ENDS, ENCODINGS)
def test_a_listing_in_any_language_is_read_back(data, points, line_end, encoding):
    lines = data.draw(listings(points))
    assert read_target(line_end.join(lines).encode(encoding), closed=False).points == points
