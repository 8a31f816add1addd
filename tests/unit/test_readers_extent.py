"""Where a table of points begins and ends, and which of its columns hold them."""

import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target
from tests.saved_tables import TOE, in_both_formats, read, rows, said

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
