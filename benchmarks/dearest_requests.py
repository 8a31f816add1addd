"""For each route, the dearest requests that are known within its limits."""

import gzip
import io
import math

import openpyxl

from tests.dear_requests import LONG_ANALYSIS, check_of, oval, row_of_rockers, studded, toothed_outline

ROW, PLATE = row_of_rockers(64), studded(row_of_rockers(6))
FORCES = {"load": {"force": [0, 1]}, "hole_tolerance": 0.01}
DENSE = oval(2000)


def document(path, body):
    return "POST", f"/v1/{path}", {"json": body}


def upload(path, data, **fields):
    return "POST", f"/v1/{path}", {"files": {"file": data}, "data": fields}


def get(path):
    return "GET", f"/v1/{path}", {}


def spiral(count):
    return [
        (round(index * math.cos(index / 9000), 3), round(index * math.sin(index / 9000), 3)) for index in range(count)
    ]


def table():
    return "".join(f"{x},{y},1,2,3,4,5,6\n" for x, y in spiral(499_000)).encode()


def workbook():
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for point in spiral(400_000):
        sheet.append(point)
    book.save(file)
    return file.getvalue()


def splines():
    """An SVG of one path, which passes through many curves."""
    curves = "".join(f"Q{x} {y + 9} {x + 1} {y}" for x, y in spiral(12_000))
    return f'<svg xmlns="http://www.w3.org/2000/svg"><path fill="none" stroke="red" d="M0 0{curves}"/></svg>'.encode()


def circles():
    entities = "".join(f"0\nCIRCLE\n8\n0\n10\n{x}\n20\n{y}\n40\n0.1\n" for x, y in spiral(7000))
    return f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n".encode()


def archive_of_one_long_line():
    line = b'{"kind":"job","request":{"a":[' + b"[0]," * 60_000_000 + b"0]}}\n"
    return gzip.compress(b'{"kind":"linkwright-archive"}\n' + line, 1)


def study(cells, repeats):
    grid = {"search.population": list(range(4, 104)), "search.evaluations": list(range(100, 100 + cells // 100))}
    return {"problems": {"a": oval(20)}, "grid": grid, "repeats": repeats}


def endless_machine():
    """32 links, with as many struts, masses and loads as there may be, and wheels that are never in step again."""
    row, wheels = row_of_rockers(16), [f"wheel {number}" for number in range(16)]
    for number, wheel in enumerate(wheels):
        row["joints"] |= {f"axle {number}": [40 * number, -60], f"rim {number}": [40 * number, -50]}
        row["links"] |= {wheel: [f"axle {number}", f"rim {number}"]}
        row["links"]["ground"].append(f"axle {number}")
    spring = {"closed": 1, "stroke": 2000, "force": 5}
    return row | {
        "gears": [{"driver": "crank", "follower": wheel, "ratio": math.sqrt(n + 2)} for n, wheel in enumerate(wheels)],
        "struts": {f"spring {number}": spring | {"joints": [f"rim {number}", "tracer"]} for number in range(16)},
        "masses": [{"link": wheel, "kg": 1, "at": [0, 0]} for wheel in wheels] * 4,
        "loads": [{"link": wheel, "torque": 1, "input_range": [0, 90]} for wheel in wheels],
        "units": "mm",
        "speed_rpm": 60,
    }


def with_obstacles(request):
    walls = [[[x + 400 * k, y + 300] for x, y in oval(8)["points"]] for k in range(16)]
    return request | {"problem": request["problem"] | {"constraints": {"keep_out": walls}}}


STATELESS = {
    "Analysis of 36,000 poses with forces": lambda: document("analyses", LONG_ANALYSIS),
    "Analysis of 64 links with forces": lambda: document("analyses", ROW | FORCES | {"steps": 3100}),
    "Analysis of a machine that never repeats": lambda: document("analyses", endless_machine() | FORCES),
    "Check of a machine that never repeats": lambda: document("checks", check_of(endless_machine(), 2000)),
    "Check of 64 links on 2,000 targets": lambda: document("checks", with_obstacles(check_of(ROW, 2000))),
    "Check of a link with 120 joints": lambda: document("checks", with_obstacles(check_of(PLATE))),
    "Build of 64 links, as 3MF": lambda: document("builds?format=3mf", ROW),
    "Build of 64 links that are too wide": lambda: document("builds", ROW | {"link_width": 60}),
    "Build of a link with 120 joints": lambda: document("builds", PLATE),
    "Preview of 60 targets on a grid": lambda: document(
        "previews", {"problem": oval(60) | {"mechanism": "any", "constraints": {"round_to": 0.5}}}
    ),
    "Targets from 499,000 rows": lambda: upload("targets", table()),
    "Targets from a workbook of 400,000 rows": lambda: upload("targets", workbook()),
    "Targets from 12,000 curves, refused": lambda: upload("targets", splines()),
    "Targets and an obstacle of 10,000 teeth": lambda: upload("targets", toothed_outline(20_000), obstacles="walls"),
    "Outlines of 7,000 circles, refused": lambda: upload("outlines", circles()),
    "Job of 4 MB, refused": lambda: document("jobs", {"problem": {"points": [[0, 0]] * 690_000}}),
    "Campaign of 20,000 cells, as a dry run": lambda: document("campaigns?dry_run=true", study(20_000, 5)),
    "Import of one line of 240 MB": lambda: ("POST", "/v1/archive", {"content": archive_of_one_long_line()}),
}


def largest_searched_problem():
    """12 links and 2,000 targets, with as many corners as the obstacles and a body may have."""
    row = row_of_rockers(12)
    problem = with_obstacles(check_of(row, 2000))["problem"]
    body = {"link": "rocker 5", "outline": oval(128, complex(*row["joints"]["tracer"]))["points"]}
    limits = problem["constraints"] | {"defaults": "none", "link_width": 1}
    mechanism = {"joints": row["joints"], "links": row["links"]}
    return problem | {"mechanism": mechanism, "bodies": [body], "constraints": limits}


def on_stored_work(job, largest, campaign):
    """For a job of 2,000 targets and many designs, the largest job, and a campaign of 100,000 runs."""
    warm = {"problem": DENSE, "search": {"warm_start": {"archive": 50}, "evaluations": 1}}
    return {
        "Search of 2,000 targets for 50 designs": lambda: document("designs/search", {"problem": DENSE, "limit": 50}),
        "Job of 2,000 targets from 50 past designs": lambda: document("jobs", warm),
        "Drawing as SVG": lambda: get(f"designs/{job}-1.svg"),
        "Drawing as DXF": lambda: get(f"designs/{job}-1.dxf"),
        "Motion as CSV": lambda: get(f"designs/{job}-1.csv"),
        "Report on a design": lambda: get(f"designs/{largest}-1/report"),
        "Cognates": lambda: get(f"designs/{job}-1/cognates"),
        "Page of 1,000 designs": lambda: get("designs?limit=1000"),
        "Page of 50 jobs": lambda: get("jobs"),
        "Export of the archive": lambda: get("archive"),
        "Export of the designs": lambda: get("designs.jsonl"),
        "Summary of 20,000 cells": lambda: get(f"campaigns/{campaign}/summary"),
        "Report on 20,000 cells": lambda: get(f"campaigns/{campaign}/report.html"),
        "Table of 100,000 runs": lambda: get(f"campaigns/{campaign}/runs.csv"),
    }
