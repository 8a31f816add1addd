"""Feeds one reader damaged files, and keeps each that crashes it, takes too long or needs too much memory.

    ./run python -m benchmarks.fuzz_readers FORMAT [--seconds 600] [--seed 1] [--finds FOLDER] [SAMPLE...]

The files are random mutations of the samples below, and of any that are named. A mutation that leads to a message not
seen before becomes a sample itself. Every file must give a valid problem or an `InputError`.
"""

import argparse
import io
import random
import re
import resource
import signal
import tempfile
import time
import traceback
import zipfile
from pathlib import Path

import ezdxf
import openpyxl

from linkwright.errors import InputError
from linkwright.models.problem import Problem
from linkwright.readers import looks_like_json, read_json, read_target

MOST_CPU_SECONDS = 5
MOST_MEMORY = 2 * 2**30
LARGEST_FILE = 200_000
NUMBERS = [b"0", b"-0", b"1", b"-1", b"1e308", b"1e-320", b"1e999", b"nan", b"inf", b"1,234", b"9" * 30, b"65536"]
SIGNS = [*(bytes([code]) for code in b"\n\t ,;.:\"'#%|()[]{}<>=&-\\\x00\xff"), b"\n\n", "²".encode(), "٣".encode()]
OPTIONS = [{"closed": True}, {"closed": False}, {"chain": True}, {"samples": 2}, {"samples": 7}, {"units": "in"}]
ROWS = [(12.5, -3.25), (9, 4.5), (2.75, 6), (-8.5, 5.5), (-9, 1), (-4, -6.5)]


def lines(form):
    return "".join(form.format(x=x, y=y, n=n, t=n / 25) + "\n" for n, (x, y) in enumerate(ROWS))


def tables():
    return [
        "Trial 3\nx (mm),y (in),crank angle (deg)\n" + lines("{x},{y},{n}0") + "\nMean,1,2,3\n",
        "sep=;\nt;x;y;z\ns;mm;mm;mm\n" + lines("{t};{x};{y};0").replace(".", ","),
        "# t x y\n# toe\n" + lines("{t} {x} {y}") + "\n# knee\n" + lines("{t} {y} {x}"),
        "marker,frame,x,y,orientation\n" + lines('"hip",{n},{x},{y},{n}') + lines("toe,{n},{y},{x},5"),
        "Rate\tUnits\n25\tmm\nFrame\tToe\t\tKnee\n\tX1\tY1\tX2\tY2\n\n" + lines("{n}\t{x}\t{y}\t{y}\t{x}"),
        "'N' 'LEFT TOE' 'LEFT HIP'\n'N' 'X' 'Y' 'X' 'Y'\n" + lines("{n} {x} {y} {y} {x}"),
        "Spur,Bild n°,x,y\n" + lines("1,{n},{x},{y}") + lines("2,{n},{y},{x}") + "Hub,,21.5,12.5\n",
        "x,y\n" + lines("{x},{y}") + "".join(reversed(lines("{x},{y}").splitlines(keepends=True))),
        "| x | y |\n|---|---|\n" + lines("| {x}mm | {y}mm |") * 3,
    ]


def lists():
    return [
        "path = [ " + lines("{x} {y};") + "]; % toe\n",
        "{" + lines("({x}, {y}),").replace("\n", " ") + "}",
        "toe = np.array([" + lines("[{x}, {y}],") + "], dtype=float)\nhip = [(1, 2), (3, 5)]\n",
        "6×2 Matrix{Float64}:\n" + lines(" {x} {y}"),
        "ans =\n\n   1.0e+03 *\n\n" + lines("   {x}   {y}"),
        "Out[1]= {{1.5*^-3, 2`}, {3., 4.}, {7, 1}}",
        r"\left[\left(1,2\right),\left(3,5\right)\right]",
        "x = [1, 2, 4]\ny = [3, 5, 4]\n",
        lines("P{n} = ({x}, {y})"),
        lines("{x},{y};").replace("\n", " "),
    ]


def svgs():
    bodies = [
        '<path id="a" d="M10 30q10-20 20 0s10 0 10 0a15 10 0 0130 0t5 5h4v3z" transform="rotate(9 1 2) scale(2)"/>',
        '<path d="M10 40C20 5 60 5 80 40L79 40.5C59 6.5 21 6.5 11 40.5Z"/>',
        lines('<circle cx="{x}" cy="{y}" r="0.3"/>'),
        '<style>.c{stroke-dasharray:4;stroke:red}</style><line class="c" x2="9"/><polyline points="0 0 5 9 9 5"/>',
        '<symbol id="s" viewBox="0 0 9 9"><rect width="5" height="3" rx="1"/></symbol><use href="#s" x="5%"/>',
        '<g id="frame"><rect width="100" height="60" stroke="red"/></g><svg x="1"><ellipse rx="9" ry="4"/></svg>',
    ]
    return [f'<svg width="100mm" height="60mm" viewBox="0 0 100 60">{body}</svg>' for body in bodies]


def dxfs():
    document, stream = ezdxf.new("R2000", units=4), io.StringIO()
    document.blocks.new("b").add_ellipse((0, 0), (0, 4), 0.5)
    document.modelspace().add_blockref("b", (1, 2), {"layer": "a"})
    document.modelspace().add_spline(ROWS, dxfattribs={"linetype": "CENTER"})
    document.write(stream)
    entities = [
        "0 LWPOLYLINE 8 a 90 3 70 1 10 0 20 0 42 0.5 10 4 20 0 10 4 20 3",
        "0 ARC 10 5 20 1 40 3 50 0 51 180 0 LINE 6 HIDDEN 10 2 20 1 11 8 21 1",
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 2 20 5 10 6 20 1",
        "0 ELLIPSE 10 0 20 0 11 4 21 0 40 0.5 41 0 42 3",
        "0 POLYLINE 66 1 " + lines("0 VERTEX 10 {x} 20 {y}") + "0 SEQEND",
        "0 LWPOLYLINE 70 1 10 0 20 0 10 50 20 0 10 50 20 30 10 49 20 30 10 49 20 1 10 0 20 1 0 HATCH 2 SOLID 70 1",
        lines("0 POINT 10 {x} 20 {y}") + "0 LINE 10 0 20 0 11 9 21 0",
        lines("0 CIRCLE 10 {x} 20 {y} 40 0.2"),
    ]
    return [stream.getvalue(), *("\n".join(f"0 SECTION 2 ENTITIES {each} 0 ENDSEC 0 EOF".split()) for each in entities)]


def workbooks():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("Toe",), ("x (mm)", "y (mm)"), *ROWS, (), ("Sum", "=SUM(B3:B8)")]:
        book.active.append(row)
    book.create_sheet("Notes").append(["speed", 30])
    book.save(stream)
    return [stream.getvalue()]


def documents():
    return ['{"name": "a\\u00df\\"", "problem": {"points": [[1, 2.5e3], [-3, 4]], "closed": null}}', "/* a */ [[1, 2]]"]


SAMPLES = {"table": tables, "list": lists, "svg": svgs, "dxf": dxfs, "xlsx": workbooks, "json": documents}
CHOICES = {
    "table": [{"columns": ["2", "3"]}, {"columns": ["x", "y"]}, {"track": "2"}, {"track": "toe"}],
    "list": [{"columns": ["2", "1"]}, {"track": "2"}],
    "svg": [{"layer": "@2"}, {"layer": "a"}, {"layer": "@drawn"}, {"layer": "@points"}],
    "dxf": [{"layer": "@2"}, {"layer": "a"}, {"layer": "@drawn"}, {"layer": "@points"}],
    "xlsx": [{"sheet": "2"}, {"columns": ["B", "A"]}],
}


def mutated(data, donor, generator):
    """The data with one number, sign, line or stretch changed. In an archive, usually one part is changed."""
    if data.startswith(b"PK") and generator.random() < 0.9:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                parts = {name: archive.read(name) for name in archive.namelist()}
            name = generator.choice([*parts, *[name for name in parts if "sheet" in name] * 5])
        except Exception:  # an earlier mutation broke the archive
            return data
        parts[name], stream = mutated(parts[name], parts[name], generator), io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, content in parts.items():
                archive.writestr(zipfile.ZipInfo(name or "part"), content)
        return stream.getvalue()
    unit = generator.choice(
        [rb"-?\d[\d.]*", rb"-?\d[\d.]*", rb"[^\n]*\n", rb"[^\n]*\n[^\n]*\n", rb"<[^<>]*>", rb"\w+", rb"."]
    )
    start = generator.randrange(len(data) + 1)
    found = re.compile(unit).search(data, start, start + 500)
    start, end = found.span() if found else (start, start)
    piece, borrowed = data[start:end], generator.randrange(len(donor) + 1)
    new = generator.choice(
        [
            b"",
            generator.choice(NUMBERS),
            b"%g" % generator.gauss(0, 20),
            generator.choice(SIGNS) + piece,
            generator.choice(SIGNS) * generator.choice([1, 2, 5000]),
            piece * generator.choice([2, 3, 50, 3000]),
            piece + donor[borrowed : borrowed + generator.randrange(80)],
        ]
    )
    return (data[:start] + new + data[end:])[:LARGEST_FILE]


def outcome(kind, data, options):
    """What the reader says about the file, without the numbers and names that differ from file to file."""
    try:
        if kind == "json":
            said = f"{looks_like_json(data)} {type(read_json(data))}"
        else:
            target = read_target(data, **options)
            said = " ".join(note[:20] for note in target.notes)
    except InputError as error:
        return False, re.sub(r"""'.*'|".*"|[\d\W]+""", "", str(error))[:40]
    if kind != "json":
        Problem.parse(target.problem())
    return True, re.sub(r"'.*'|[\d\W]+", "", said)


class TooSlow(BaseException):
    """A reader has used up its processor time. The readers' own handlers do not catch this."""


def interrupt(*_):
    raise TooSlow


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("format", choices=SAMPLES)
    parser.add_argument("samples", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--finds", type=Path, default=Path(tempfile.gettempdir(), "reader-finds"))
    given = parser.parse_intermixed_args()
    kind, generator = given.format, random.Random(given.seed)
    originals = [each.encode() if isinstance(each, str) else each for each in SAMPLES[kind]()]
    originals += [path.read_bytes() for path in given.samples]
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    signal.signal(signal.SIGPROF, interrupt)
    seen, finds, tried, read, slowest = {}, set(), 0, 0, 0.0
    deadline = time.monotonic() + given.seconds
    while time.monotonic() < deadline:
        data = generator.choice(list(seen.values()) if seen and generator.random() < 0.4 else originals)
        for _ in range(generator.choice([1, 1, 2, 3, 6])):
            data = mutated(data, generator.choice(originals), generator)
        options = generator.choice(OPTIONS + CHOICES.get(kind, [])) if generator.random() < 0.4 else {}
        tried, began = tried + 1, time.process_time()
        try:
            signal.setitimer(signal.ITIMER_PROF, MOST_CPU_SECONDS)
            was_read, message = outcome(kind, data, options)
            read += was_read
            if len(data) < 30_000 and time.process_time() - began < 0.1:
                seen.setdefault(message, data)
        except (Exception, TooSlow) as error:
            place = traceback.extract_tb(error.__traceback__)[-2 if isinstance(error, TooSlow) else -1]
            name = f"{kind}-{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
            if name not in finds:
                finds.add(name)
                given.finds.mkdir(parents=True, exist_ok=True)
                (given.finds / name).write_bytes(data)
                print(f"{name} with {options}: {str(error)[:200]}", flush=True)
        signal.setitimer(signal.ITIMER_PROF, 0)
        slowest = max(slowest, time.process_time() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{kind}: {tried:,} files, {read:,} read, {len(finds)} finds, slowest {slowest:.2f} s, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
