"""Where a table begins and ends, which track is read, and what the lines above it say."""

import io

import openpyxl
import pytest

from linkwright.errors import InputError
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

INTERLEAVED = "".join(
    rows(f"{n},7,{{x}},{{y}}", TOE[n : n + 1]) + rows(f"{n},3,{{x}},{{y}}", KNEE[n : n + 1]) for n in range(5)
)
TRACKS = {
    "time starts again": ("t,x,y\n" + both("{t},{x},{y}"), "2"),
    "unnamed time starts again": (both("{t},{x},{y}"), "2"),
    "time stamps start again": ("time,x,y\n" + both("0:00:0{n}.5,{x},{y}"), "2"),
    "frames overlap": ("frame,x,y\n" + both("1{n},{x},{y}", "", "{n},{x},{y}"), "2"),
    "labels": ("x,y\nToe\n" + both("{x},{y}", "Knee\n"), "knee"),
    "labels and no header": ("Toe\n" + both("{x},{y}", "\nKnee\n"), "Knee"),
    "numbered labels": ("Trial 1\nx,y\n" + both("{x},{y}", "Trial 2\n"), "Trial 2"),
    "labels with a number beside": ("Track,1\nx,y\n" + both("{x},{y}", "Track,2\n"), "2"),
    "headers that differ": ("Toe\nx,y\n" + both("{x},{y}", "\nKnee\ny,x\n", "{y},{x}"), "Knee"),
    "totals under each": ("id,x,y\n" + both("{n},{x},{y}", "\nMean,1.3,2.7\n\n") + "\nMean,56,73\n", "2"),
    "comments": ("x,y\n# Toe\n" + both("{x},{y}", "# Knee\n"), "Knee"),
    "an empty row and a jump": ("x,y\n" + both("{x},{y}", "\n"), "2"),
    "a column of markers": ("marker,x,y\n" + both("toe,{x},{y}", "", "knee,{x},{y}"), "knee"),
    "a column of any name": ("joint,x,y\n" + both("toe,{x},{y}", "", "knee,{x},{y}"), "knee"),
    "names and times": ("t,joint,x,y\n" + both("{t},toe,{x},{y}", "", "{t},knee,{x},{y}"), "knee"),
    "interleaved": ("frame,id,x,y\n" + INTERLEAVED, "3"),
}


@in_both_formats
@pytest.mark.parametrize(("text", "knee"), TRACKS.values(), ids=TRACKS)
def test_several_tracks_are_refused_until_one_is_chosen(text, knee, saved):
    with pytest.raises(InputError, match=r"2 tracks.*--track: .*5 rows.*4 rows"):
        read_target(saved(text))
    assert read_target(saved(text), track=knee).points == KNEE


def test_tracks_in_spaced_text_are_listed_by_their_labels():
    text = "# t x y\n\n# left toe\n" + both("{t} {x} {y}", "\n\n# left knee\n")
    with pytest.raises(InputError, match=r"starts again at line 12.*'left toe'.*'left knee'"):
        read(text, columns=["x", "y"])
    assert read(text, track="1").points == TOE
    assert read(text, track="all").points == TOE + KNEE
    with pytest.raises(InputError, match=r"no track 'hip'.*'left toe'"):
        read(text, track="hip")


def test_each_track_has_its_own_unit():
    text = "Units: mm\nx,y\n" + both("{x},{y}", "\nUnits: in\nx,y\n")
    assert [read(text, track=number).units for number in "12"] == ["mm", "in"]


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n" + rows("{x},{y}", TOE[:3]) + "\n" + rows("{x},{y}", TOE[3:]),
        "x,y\n" + rows("{x},{y}\n"),
        "# stance\n" + rows("{x},{y}", TOE[:2]) + "# swing\n" + rows("{x},{y}", TOE[2:]),
        "t,x,y\n" + rows("{t},{x},{y}").replace("0.12,", "\nt,x,y\n0.12,"),
        "phase,x,y\n" + rows("stance,{x},{y}", TOE[:3]) + rows("swing,{x},{y}", TOE[3:]),
        "id,x,y\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in zip((3, 7, 2, 9, 4), TOE, strict=True)),
        "name,x,y\n" + rows("P{n},{x},{y}").replace("P5", "\nP5"),
        "name,x,y\n" + rows("A,{x},{y}", TOE[:3]) + "\nB',-8.5,5.5\nC',-9.25,0.75\n",
    ],
)
def test_a_break_in_the_layout_of_one_path_does_not_divide_it(text):
    assert read(text).points == TOE


def test_a_recording_that_loses_its_marker_for_a_while_is_one_track():
    assert read("t,x,y\n" + both("{n},{x},{y}", "\n", "2{n},{x},{y}")).points == TOE + KNEE


def test_chosen_columns_join_named_tracks_that_follow_each_other():
    points = [(n, n * n) for n in range(1, 7)]
    text = "object,x,y\n" + rows("a,{x},{y}", points[:3]) + rows("b,{x},{y}", points[3:])
    assert read(text, columns=["x", "y"]).points == points


FEET = {
    "statistics": "n,x,y\n" + rows("{n},{x},{y}") + "\nLowest,-9.25,-3.25\nSpread,21.75,9.25\n",
    "directly below": "n,x,y\n" + rows("{n},{x},{y}") + "Minimum,-9.25,-3.25\nStd. dev.,9.9,3.9\n",
    "in another language": "n,x,y\n" + rows("P{n},{x},{y}") + "\nSchwerpunkt,1.3,2.7\n",
    "in a column of their own": ",x,y\n" + rows(",{x},{y}") + "\nOffset,3,4\n\nScale,2,2\n",
    "labelled on the right": "x,y\n" + rows("{x},{y}") + "\n12.5,6,max\n",
    "labelled above": "x,y\n" + rows("{x},{y}") + "\nMedian\n2.75,4.5\n",
    "a sum with no label": "x,y\n" + rows("{x},{y}") + "\n6.5,13.5\n",
    "mean and maximum with no label": "x,y\n" + rows("{x},{y}") + "\n1.3,2.7\n12.5,6\n",
    "no row number": "n,x,y\n" + rows("{n},{x},{y}") + ",,\n,100,200\n",
    "settings": "x,y\n" + rows("{x},{y}") + "\nSpeed,30\nLoad,2.5\n",
    "notes": "x,y\n" + rows("{x},{y}") + "\n5 points were measured\n2024-05-01 by Ana\n",
    "a small table": "n,x,y\n" + rows("{n},{x},{y}") + "\nSummary\n,x,y\nfirst,12.5,-3.25\nlast,-9.25,0.75\n",
}


@in_both_formats
@pytest.mark.parametrize("text", FEET.values(), ids=FEET)
def test_totals_and_notes_under_the_table_are_skipped_with_a_note(text, saved):
    target = read_target(saved(text))
    assert target.points == TOE
    assert "below the table" in said(target)


def test_labelled_rows_under_a_spaced_table_are_skipped():
    assert read(rows("{x} {y}") + "-----\nCentre of area 1.3 2.7\n").points == TOE


def test_a_last_row_that_stands_apart_and_is_no_total_is_a_point_with_a_note():
    target = read("x,y\n" + rows("{x},{y}") + "\n-9.25,-3.25\n")
    assert target.points == [*TOE, (-9.25, -3.25)]
    assert "line 8 stand apart" in said(target)


def test_only_a_few_rows_are_checked_as_totals_of_a_long_table():
    text = "".join(f"{n % 2},{n}\n" for n in range(1000)) + "\n0.5,499.5\n" * 1000
    assert "Skipped 12 lines" in said(read(text, track="all"))


@in_both_formats
@pytest.mark.parametrize("damaged", ["(3.5),(4)", "~3.5,~4", "$3.50,$4.00"])
@pytest.mark.parametrize("line", [1, 3, 6])
def test_a_point_in_a_notation_that_is_not_read_is_no_title_label_or_note(damaged, line, saved):
    lines = rows("{x},{y}").splitlines()
    lines.insert(line - 1, damaged)
    with pytest.raises(InputError, match=f"line {line} is not a point"):
        read_target(saved("\n".join(lines)))


@in_both_formats
def test_one_marked_number_under_the_table_is_a_note(saved):
    assert read_target(saved("x,y\n" + rows("{x},{y}") + "© 2024\n")).points == TOE


def test_a_table_that_opens_with_many_damaged_rows_and_a_gap_is_refused_at_the_first():
    with pytest.raises(InputError, match="line 2 is not a point"):
        read("x,y\n" + "1a,2b\n" * 25 + "\n" + rows("{x},{y}"))


def test_a_damaged_row_after_an_empty_one_is_not_taken_for_a_note():
    with pytest.raises(InputError, match="line 8"):
        read("x,y\n" + rows("{x},{y}") + "\n4,#REF!\n")


@pytest.mark.parametrize("opening", ["path = ", "start: ", "x y ", "# x y\nstart: ", "points = [", "M "])
def test_a_line_that_may_hold_the_first_point_is_never_skipped_as_a_title(opening):
    with pytest.raises(InputError, match=f"line {len(opening.splitlines())}"):
        read(opening + rows("{x} {y}"))


@in_both_formats
@pytest.mark.parametrize(
    "text",
    [
        "10,5,0\n20,9,15\n30,11,40\n40,10,85\n",
        "0.02,0.01,0.1\n0.04,0.03,0.5\n0.06,0.02,1.2\n",
        "0,0.5,90\n1,1.25,60\n2,1.5,10\n",
        "1,10,5,0\n2,20,9,15\n3,30,11,40\n",
        "0,4,0\n12,4,30\n30,4,75\n",
    ],
)
def test_unnamed_columns_that_could_be_poses_are_refused(text, saved):
    with pytest.raises(InputError, match=r"x, y and an angle.*Name them.*--columns"):
        read_target(saved(text))


@in_both_formats
def test_unnamed_poses_at_uneven_steps_are_refused_with_the_names_to_give(saved):
    with pytest.raises(InputError, match=r"x, y and an angle, name them.*'x,y,orientation'"):
        read_target(saved("41,6,0\n36,14,8\n24,18,17\n11,16,30\n"))


def test_named_or_chosen_columns_settle_it():
    text = "10,5,0\n20,9,15\n30,11,40\n"
    assert read("x,y,orientation\n" + text).orientations_deg == [0, 15, 40]
    assert read(text, columns=["2", "3"]).points == [(5, 0), (9, 15), (11, 40)]


def test_a_long_recording_in_seconds_and_metres_needs_no_names():
    points = [(n * n / 1000, n % 7 / 100) for n in range(1, 60)]
    assert read(rows("{t} {x} {y}", points)).points == points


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


def in_turns(form):
    return "".join(
        form.format(n=n, track=track, x=points[n][0], y=points[n][1]) + "\n"
        for n in range(5)
        for track, points in ((1, TOE), (2, KNEE))
        if n < len(points)
    )


NUMBERED_TRACKS = {
    **{
        header: f"{header},X,Y\n" + both("1,{n},{x},{y}", "", "2,{n},{x},{y}")
        for header in ("Track n°,Slice n°", "Piste Nº,Image Nº", "Spur,Bild", "№ трека,Кадр", "軌跡,フレーム", "a,b")
    },
    "after the row's number": " ,Spur,Bild,X,Y\n" + both("{n},1,{n},{x},{y}", "", "1{n},2,{n},{x},{y}"),
    "on the right": "X,Y,Imagen,Pista\n" + both("{x},{y},{n},1", "", "{x},{y},{n},2"),
    "with no time": "Traccia,X,Y\n" + both("1,{x},{y}", "", "2,{x},{y}"),
    "while the time runs on": "frame,Spur,X,Y\n" + both("{n},1,{x},{y}", "", "1{n},2,{x},{y}"),
    "with no header": both("1,{n},{x},{y}", "", "2,{n},{x},{y}"),
    "with no header and no time": both("{x},{y},1", "", "{x},{y},2"),
    "written as decimals": "Spur,Bild,X,Y\n" + both("1.0,{n},{x},{y}", "", "2.0,{n},{x},{y}"),
    "in turns": "Bild,Spur,X,Y\n" + in_turns("{n},{track},{x},{y}"),
    "in turns, with no time": "Spur,X,Y\n" + in_turns("{track},{x},{y}"),
    "with totals under each": "Nr,X,Y\n" + both("{n},{x},{y}", "Mittel,1.3,2.7\n") + "Mittel,56,73.4\n",
}


@in_both_formats
@pytest.mark.parametrize("text", NUMBERED_TRACKS.values(), ids=NUMBERED_TRACKS)
def test_a_column_of_numbers_tells_tracks_apart_whatever_its_name(text, saved):
    with pytest.raises(InputError, match=r"2 tracks.*--track: .*5 rows.*4 rows"):
        read_target(saved(text))
    target = read_target(saved(text), track="2")
    assert target.points == KNEE
    assert "angles" not in said(target)


def test_of_as_many_tracks_as_times_the_tracks_are_chosen():
    text = "".join(f"{track},{n},{x + 90 * track},{y}\n" for track in range(5) for n, (x, y) in enumerate(TOE))
    assert read("Spur,Bild,x,y\n" + text, track="0").points == TOE


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Abschnitt", [n // 8 for n in range(24)]),
        ("contact", [n // 3 % 2 for n in range(24)]),
        ("Kamera", [n % 2 for n in range(24)]),
        ("Pixel Value", [n * n % 5 for n in range(24)]),
        ("угол", [(90 + 15 * n) % 360 for n in range(24)]),
        ("weight", [1 + n // 12 for n in range(24)]),
        ("Winkel °", [90 * (n % 4) for n in range(24)]),
    ],
)
def test_other_columns_of_few_values_do_not_divide_a_path(name, values):
    points = [(3 * n, n * n / 8) for n in range(24)]
    text = "".join(f"{x},{y},{value}\n" for value, (x, y) in zip(values, points, strict=True))
    assert read(f"x,y,{name}\n" + text).points == points


def test_names_that_come_round_with_each_lap_are_no_tracks():
    assert read("corner,x,y\n" + rows("K{n},{x},{y}") * 6).points == TOE


SUMMARIES = {
    "English": "No,x,y\n" + rows("{n},{x},{y}") + "Min,-9.25,-3.25\nMax,12.5,6\nStroke,21.75,9.25\n",
    "no statistic": "Nr,x,y\n" + rows("{n},{x},{y}") + "Sollwert,20,10\nAbweichung,1.75,0.75\n",
    "Japanese": "番号,x,y\n" + rows("{n},{x},{y}") + "最小,-9.25,-3.25\n最大,12.5,6\n",
    "Russian": "№,x,y\n" + rows("{n},{x},{y}") + "Размах,21.75,9.25\n",
    "a sign": "i,x,y\n" + rows("{n},{x},{y}") + "Σ,6.5,13.5\n",
    "under times": "Zeit,x,y\n" + rows("{t},{x},{y}") + "Hub,21.75,9.25\n",
    "under point names": "Punto,x,y\n" + rows("P{n},{x},{y}") + "Corsa,21.75,9.25\n",
    "with no header": rows("{n},{x},{y}") + "Course,21.75,9.25\n",
    "with a cell left out": "n,x,y\n" + rows("{n},{x},{y}") + "Longueur,31.2,\nCourse,21.75,9.25\n",
    "with digits": "n,x,y\n" + rows("{n},{x},{y}") + "lowest,-9.25,-3.25\n25%,-8.5,0.75\n50%,2.75,4.5\n",
    "more than the points": "n,x,y\n" + rows("{n},{x},{y}") + "".join(f"Wert {c},1,2\n" for c in "abcdefghijklmn"),
    "no label": "n,x,y\n" + rows("{n},{x},{y}") + ",6.5,13.5\n",
    "under words": "name,x,y\n"
    + "".join(f"{name},{x},{y}\n" for name, (x, y) in zip(("heel", "sole", "ball", "toe", "tip"), TOE, strict=True))
    + "Moyenne,1.3,2.7\nLongueur,31,0\n",
    "labelled on the right": "x,y\n" + rows("{x},{y}") + "-9.25,-3.25,kleinster\n12.5,6,größter\n",
    "in an empty column": ",x,y\n" + rows(",{x},{y}") + "Suma,6.5,13.5\n",
}


@in_both_formats
@pytest.mark.parametrize("text", SUMMARIES.values(), ids=SUMMARIES)
def test_summary_rows_need_no_gap_and_no_known_word(text, saved):
    target = read_target(saved(text))
    assert target.points == TOE
    assert "taken for a total" in said(target)


@pytest.mark.parametrize(
    "labels", ["Start 1 2 3 End", "1 2 apex 3 4", "1 2 3 4 4a", "A B C D E", "1 2 3 off off", "heel sole ball toe tip"]
)
def test_labelled_points_are_no_summary(labels):
    text = "".join(f"{label},{x},{y}\n" for label, (x, y) in zip(labels.split(), TOE, strict=True))
    target = read("point,x,y\n" + text)
    assert target.points == TOE
    assert ("has no row number" in said(target)) == any(word in labels for word in ("Start", "apex", "off"))


def test_statistics_with_no_label_and_no_gap_are_points_with_a_warning():
    target = read("x,y\n" + rows("{x},{y}") + "-9.25,-3.25\n12.5,6\n")
    assert target.points == [*TOE, (-9.25, -3.25), (12.5, 6)]
    assert "Line 7, '-9.25,-3.25', sums up the rows above" in said(target)


def test_a_remark_beside_the_last_point_is_no_summary():
    assert read("x,y,remark\n0,0,\n1,2,\n3,3,\n6,4,end\n").points == [(0, 0), (1, 2), (3, 3), (6, 4)]


@pytest.mark.parametrize("text", ["x,y\n1,5\n2,7\n3,8\nfour,6\n", "x,y,z\n1,5,0\n2,7,0\n3,8,0\nfour,6,0\n"])
def test_a_first_column_that_is_x_is_no_count(text):
    with pytest.raises(InputError, match=r"line 5.*'four' is not a number"):
        read(text)
