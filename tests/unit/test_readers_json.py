import pytest

from linkwright.errors import InputError
from linkwright.readers import looks_like_json, read_json


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_document_opens_in_any_unicode_encoding(encoding):
    data = '\r\n {"name": "Fuß [{", "a": {"name": 1}, "b": [{"name": 2.5}]}'.encode(encoding)
    assert looks_like_json(data)
    assert read_json(data) == {"name": "Fuß [{", "a": {"name": 1}, "b": [{"name": 2.5}]}


@pytest.mark.parametrize("data", [b"{broken", b"[[1, 2], [3, 4]]", b"// eight\n{}", b"[1, 2]", b"```json\n{}\n```"])
def test_a_document_is_recognised_even_when_it_is_faulty(data):
    assert looks_like_json(data)


@pytest.mark.parametrize(
    "data", [b"", b"x,y\n1,2", b"[mm];[mm]\n1;2", b"[1, 2]\n[3, 4]", b"{1, 2, 0}", b"\xff\xfe\x00"]
)
def test_a_table_is_not_taken_for_json(data):
    assert not looks_like_json(data)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b'{\r\n  "a": 1\r\n  "b": 2}', "line 3, column 3"),
        (b'{"a": [1, 2,]}', "line 1.*Remove the comma"),
        (b"{'a': 1}", "line 1, column 2.*double quotes"),
        (b'{"a": 1 // one\n}', "no comments"),
        (b'{"a": [1', "ends early"),
        (b'{"a": 1,\n "\\u0061": 2}', "line 2, column 2: the key 'a' appears twice"),
        (b'{"a": NaN}', "column 7: 'NaN'"),
        (b'{"a": 1e999}', "finite"),
        (b"[" + b"9" * 5000 + b"]", "not a usable number"),
        (b"[" * 100_000, "nested more than 64"),
        (b'{\n"a": "Fu\xdf"}', "line 2 is not valid UTF-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_document_is_refused_with_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read_json(data)
