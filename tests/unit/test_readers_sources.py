"""The public readers take a file's path as well as its bytes."""

import os
from pathlib import Path

import pytest

from linkwright.errors import InputError
from linkwright.readers import looks_like_json, read_json, read_obstacles, read_target

READERS = [read_target, read_obstacles, read_json, looks_like_json]


@pytest.mark.parametrize("given", [str, Path, Path.read_bytes, lambda file: bytearray(file.read_bytes())])
def test_every_reader_takes_a_path_or_bytes(given, tmp_path):
    (table := tmp_path / "pied à terre.csv").write_text("x,y\n1,2\n4,6\n")
    (drawing := tmp_path / "wall.svg").write_text('<svg viewBox="0 0 9 9"><rect width="2" height="3"/></svg>')
    (request := tmp_path / "request.json").write_text('{"seed": 3}')
    assert read_target(given(table)).points == [(1, 2), (4, 6)]
    assert sorted(read_obstacles(given(drawing))[0][0]) == [(0, 6), (0, 9), (2, 6), (2, 9)]
    assert read_json(given(request)) == {"seed": 3}
    assert looks_like_json(given(request)) and not looks_like_json(given(table))


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("path", ["missing.csv", ".", "", "x,y\n1,2\n" * 900, "a\0b"], ids=range(5))
def test_a_path_that_cannot_be_opened_is_refused_with_the_cause(reader, path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"cannot open '.*': \w.*as bytes"):
        reader(path)


@pytest.mark.parametrize("value", [None, 0, [(1, 2), (3, 4)]])
def test_a_value_that_is_neither_a_path_nor_bytes_is_refused(value):
    with pytest.raises(InputError, match=f"path or its bytes.*{type(value).__name__}"):
        read_target(value)


def test_a_file_on_disk_has_the_same_limit_of_size(tmp_path):
    (file := tmp_path / "huge.csv").touch()
    os.truncate(file, 30_000_000)
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_target(file)
