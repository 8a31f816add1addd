"""Completes the minimal DXF that scripts write, so that ezdxf takes it as CAD programs do."""

from collections import Counter
from collections.abc import Iterator

from ezdxf.lldxf.types import DXFTag

# These entities came with the subclass markers of release 13, and ezdxf finds their values only under a marker.
SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
UNREAD = {"MTEXT", "HATCH", "XLINE", "RAY", "LEADER", "IMAGE"}
COMMON_CODES = {6, 8, 48, 60, 62, 67, 370, 410, 420}
HANDLE_CODES = {5, 330}
MARKER = 100
HEADER = [DXFTag(0, "SECTION"), DXFTag(2, "HEADER")]
VERSION = DXFTag(9, "$ACADVER")
RELEASE_2000 = "AC1015"


def completed(tags: list[DXFTag], skipped: Counter[str]) -> list[DXFTag]:
    """The tags with their section, ends and subclass markers. A file with no end of any kind stays cut short."""
    records = list(_records(tags))
    if records[0][0].value != "SECTION":
        records.insert(0, [DXFTag(0, "SECTION"), DXFTag(2, "ENTITIES")])
    kinds = [record[0].value for record in records]
    if "EOF" in kinds:
        del records[kinds.index("EOF") :]
        if records[-1][0].value != "ENDSEC":
            records.append([DXFTag(0, "ENDSEC")])
    if SUBCLASSES.keys() & kinds:
        _declare_release(records)
    result: list[DXFTag] = []
    in_polyline = False
    for record in records:
        kind = record[0].value
        if in_polyline and kind not in ("VERTEX", "SEQEND"):
            result.append(DXFTag(0, "SEQEND"))
        in_polyline = kind == "POLYLINE" or (in_polyline and kind == "VERTEX")
        if kind in UNREAD and all(tag.code != MARKER for tag in record):
            skipped[f"{kind} object"] += 1
        else:
            result += _with_markers(record)
    return [*result, DXFTag(0, "EOF")] if records[-1][0].value == "ENDSEC" else result


def _records(tags: list[DXFTag]) -> Iterator[list[DXFTag]]:
    starts = [index for index, tag in enumerate(tags) if tag.code == 0]
    for start, end in zip(starts, [*starts[1:], len(tags)], strict=True):
        yield [DXFTag(0, tags[start].value.upper()), *tags[start + 1 : end]]


def _declare_release(records: list[list[DXFTag]]) -> None:
    """In a file of release 12, or of none, ezdxf passes over what stands under a marker: a layer, or a closing flag."""
    header = next((record for record in records if record[:2] == HEADER), None)
    if header is None:
        header = list(HEADER)
        records[:0] = [header, [DXFTag(0, "ENDSEC")]]
    if VERSION not in header:
        header += [VERSION, DXFTag(1, "")]
    place = header.index(VERSION) + 1
    header[place] = DXFTag(1, max(header[place].value, RELEASE_2000))


def _with_markers(record: list[DXFTag]) -> list[DXFTag]:
    kind, *values = record
    if kind.value == "LINE" and all(tag.code < MARKER for tag in values):
        # Some scripts write both x before both y.
        values.sort(key=lambda tag: (tag.code % 10, tag.code) if 10 <= tag.code < 38 else (-1, 0))
    subclass = SUBCLASSES.get(kind.value)
    if subclass is None or {"AcDbEntity", subclass} <= {tag.value for tag in values if tag.code == MARKER}:
        return [kind, *values]
    handles = [tag for tag in values if tag.code in HANDLE_CODES]
    common = [tag for tag in values if tag.code in COMMON_CODES]
    own = [tag for tag in values if tag.code not in (*HANDLE_CODES, *COMMON_CODES, MARKER)]
    return [kind, *handles, DXFTag(MARKER, "AcDbEntity"), *common, DXFTag(MARKER, subclass), *own]
