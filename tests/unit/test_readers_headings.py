"""The units and the names that stand in the lines above a table."""

import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target
from tests.saved_tables import TOE, in_both_formats, read, rows

MARKERS = "Frame#,Time,Knee,,,Toe,,\n,,X1,Y1,Z1,X2,Y2,Z2\n\n" + rows("{n},{t},{y},{x},0,{x},{y},0")


@in_both_formats
@pytest.mark.parametrize(
    ("preamble", "unit"),
    [
        ("DataRate,NumFrames,Units,Start\n100,5,cm,1\n", "cm"),
        ("Format,1.23,Rotation Units,degrees,Length Units,Meters\n", "m"),
        ("LengthUnit=inch\n", "in"),
        ("Unit of length: [mm]\n", "mm"),
        ("units: in\n", "in"),
        ("Markers (in mm)\n", "mm"),
        ("Coords (x,y:cm; t:time)\n", "cm"),
        ("M\n", None),
        ("POINT:UNITS,mm\nHeight (cm),180\n", "mm"),
        ("Height (cm),180\n", None),
        ("# rate,units\n# 25,m\n", "m"),
        ("Units: mm\nUnits: cm\n", None),
    ],
)
def test_a_unit_is_taken_from_above_the_table(preamble, unit, saved):
    target = read_target(saved(preamble + MARKERS), columns=["Toe X", "Toe Y"])
    assert (target.points, target.units) == (TOE, unit)


def test_a_marker_file_may_have_lost_its_tabs():
    target = read("Rate Units\n25 mm\nFrame# Time Toe\nX1 Y1 Z1\n" + rows("{n} {t} {x} {y} 0"))
    assert (target.points, target.units) == (TOE, "mm")


def test_a_column_under_a_heading_still_answers_to_its_own_name():
    assert read(MARKERS, columns=["X2", "Y2"]).points == TOE


HEADINGS = {
    "single quotes": "'t' 'left hip x' 'left hip y' 'left toe x' 'left toe y'\n",
    "double quotes": '"t" "left hip x" "left hip y" "left toe x" "left toe y"\n',
    "spanning": '"time" "left hip" "left toe"\ns x y x y\n',
    "spanning only the points": "'left hip' 'left toe'\nt x y x y\n",
    "spanning, with nothing under time": "'time' 'left hip' 'left toe'\nx y x y\n",
    "spanning, with no axes": "'time' 'left hip' 'left toe'\n",
    "lined up": "time   left hip   left toe\nt  x  y  x  y\n",
    "tabs": "time\tleft hip\t\tleft toe\t\n\tx\ty\tx\ty\n",
    "merged cells with no axes": "time,left hip,,left toe,\n",
    "quotes and commas": "'t','left hip x','left hip y','left toe x','left toe y'\n",
}


@pytest.mark.parametrize("header", HEADINGS.values(), ids=HEADINGS)
def test_names_keep_their_spaces_and_reach_over_their_axes(header):
    separator = next((each for each in "\t," if each in header), " ")
    text = header + rows(separator.join(["{t}", "{y}", "{x}", "{x}", "{y}"]))
    assert read(text, columns=["left toe x", "left toe y"]).points == TOE
    with pytest.raises(InputError, match=r"(?i)left hip x'.*left toe x'"):
        read(text)
