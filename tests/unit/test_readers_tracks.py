"""Whether a table holds several tracks, and which one is read."""

import pytest

from linkwright.errors import InputError
from linkwright.readers import read_target
from tests.saved_tables import KNEE, TOE, both, in_both_formats, read, rows, said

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
