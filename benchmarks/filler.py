"""Fills an archive quickly with different random mechanisms that turn fully. Their errors are made up, and unused."""

import json
from datetime import timedelta
from itertools import product

import numpy as np

from linkwright.linkages import families
from linkwright.matching import outlines
from service.store.shapes import ASKED
from service.store.tables import campaigns
from tests.archives import START
from tests.planted import FAMILIES, _dyad

DESIGNS_IN_A_JOB, JOBS_AT_ONCE = 5, 1000
OFFSET = 10**7  # keeps the filler's row numbers apart from those of real jobs
POSES, TARGETS = 97, 13
JOB_COLUMNS = "number, id, name, folded_name, state, request, release, task, method, seed, fraction, "
JOB_COLUMNS += "evaluations, seconds, created_at, finished_at, campaign_id"
CAMPAIGN = "c" * 16


def mechanisms(rng, family, count):
    """As the tests plant them, with a crank of 1, and a transmission angle of at least 30 degrees."""
    ground, coupler, third = rng.uniform(1.2, 6, (3, 40 * count))
    inverted = rng.random(len(ground)) < 0.25
    ground[inverted] = rng.uniform(0.2, 0.8, inverted.sum())
    coupler[inverted], third[inverted] = rng.uniform(0.5, 2, (2, inverted.sum()))
    third *= 1 if family == "four-bar" else rng.uniform(-0.5, 0.5, len(third))
    spans = np.array([np.abs(ground - 1), ground + 1])
    lean = {
        "four-bar": np.abs(coupler**2 + third**2 - spans**2).max(axis=0) / (2 * coupler * np.abs(third)),
        "crank-slider": (np.abs(third) + 1) / coupler,
        "slotted-link": np.abs(third) / spans[0],
    }[family]
    return (each[lean < 0.866][:count] for each in (ground, coupler, third, lean))


def outlines_of(curves, closed):
    travel = np.cumsum(np.abs(np.diff(curves, prepend=curves[:, :1])), axis=1)
    lanes = 2 * np.arange(len(curves))[:, None]
    even = np.interp(outlines._SHARES + lanes, (travel / travel[:, -1:] + lanes).ravel(), curves.ravel())
    terms = even @ (outlines._WAVES if closed else outlines._COSINES).T
    return (terms / np.linalg.norm(terms, axis=1, keepdims=True)).astype("<c8")


def batch(rng, family, numbers):
    count = DESIGNS_IN_A_JOB * len(numbers)
    ground, coupler, third, lean = mechanisms(rng, family, count)
    arm, mode = rng.uniform(0.5, 5, count) * np.exp(1j * rng.uniform(0, 7, count)), rng.choice([-1, 1], count)
    first, sweep = rng.uniform(0, 2 * np.pi, count), rng.choice([-1, 1], count) * rng.uniform(1.5, 6, count)
    sweep[np.arange(count) // DESIGNS_IN_A_JOB % 2 == 1] = 2 * np.pi * (1 - 1 / (TARGETS - 1))
    found, problems = {}, {}
    for closed in (True, False):
        pins = np.exp(
            1j * (first[:, None] + np.outer(np.full(count, 2 * np.pi) if closed else sweep, np.linspace(0, 1, POSES)))
        )
        axes = _dyad(family, pins, *(each[:, None] for each in (ground, coupler, third, mode)))
        found[closed] = outlines_of(curves := pins + arm[:, None] * axes, closed)
        targets = curves[::DESIGNS_IN_A_JOB, :: (POSES - 1) // (TARGETS - 1)]
        points = np.stack([targets.real, targets.imag], axis=-1)[:, : TARGETS - closed].round(4).tolist()
        for place in range(closed, len(numbers), 2):  # every other job asked for the closed curve of its best design
            problems[place] = {"mechanism": family, "points": points[place], "closed": closed}
    scale, pin, axis = rng.uniform(0.1, 10, count), pins[:, 0], axes[:, 0]
    places = {"crank_pivot": 0 * pin, "crank_pin": pin, "tracer": pin + arm * axis, "rocker_pin": pin + coupler * axis}
    places |= {"slider_pin": places["rocker_pin"], "rocker_pivot": ground + 0j, "block_pivot": ground + 0j}
    joints = {
        name: (scale * np.array([places[name].real, places[name].imag])).T.tolist()
        for name in families.FAMILIES[family].joints
    }
    angle, errors, keys = (
        np.degrees(np.arccos(lean)).tolist(),
        (10 ** rng.uniform(-5, -1, count)).tolist(),
        rng.integers(2**56, size=(count, 3)).tolist(),
    )
    designs, shapes = [], []
    for index in range(count):
        closed = problems[index // DESIGNS_IN_A_JOB]["closed"]
        angles = first[index] + np.linspace(0, 2 * np.pi if closed else sweep[index], TARGETS)[: TARGETS - closed]
        job, rank = numbers[index // DESIGNS_IN_A_JOB], index % DESIGNS_IN_A_JOB + 1
        name, number, crank = f"f{job:015x}-{rank}", OFFSET + DESIGNS_IN_A_JOB * job + rank, float(scale[index])
        document = {
            "id": name,
            "job_id": name[:16],
            "mechanism": family,
            "joints": {joint: points[index] for joint, points in joints.items()},
            "crank_angles_deg": np.degrees(angles).round(6).tolist(),
            "lengths": {"crank": crank},
            "error": dict.fromkeys(("sum_squared", "rms", "mean", "max", "relative_rms"), errors[index]),
            "metric": errors[index],
            "full_rotation": True,
            "min_transmission_angle_deg": angle[index],
        }
        if line := families.FAMILIES[family].angle_field:
            document[line] = float(np.degrees(np.angle(axis[index]))) * (family == "slotted-link")
        designs.append(
            (
                number,
                name,
                OFFSET + job,
                rank,
                family,
                *[crank] * 3,
                *[errors[index]] * 3,
                True,
                angle[index],
                json.dumps(document),
                moment(job),
            )
        )
        shapes += [
            (number, each, FAMILIES.index(family), keys[index][each], found[each][index].tobytes()) for each in found
        ]
        if rank == 1:
            asked = ASKED + FAMILIES.index(family)
            shapes.append((number, closed, asked, keys[index][2], found[closed][index].tobytes()))
    return [job_row(job, problems[place]) for place, job in enumerate(numbers)], designs, shapes


def moment(job):
    return f"{START + timedelta(seconds=job):%Y-%m-%d %H:%M:%S.%f}"


def insert(connection, table, columns, rows):
    cursor = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({', '.join('?' * len(rows[0]))})", rows)
        return
    with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def job_row(job, problem):
    """The oldest few have a method of their own, and the oldest 2,000 a campaign."""
    origin = "succeeded", json.dumps({"problem": problem}), "0", "path", "yao-ga" if job < 20 else "auto"
    ended = moment(job), moment(job), CAMPAIGN if job < 2000 else None
    return OFFSET + job, f"f{job:015x}", f"filler {job}.", f"filler{job}.", *origin, 0, 1, 0, 0, *ended


def add_filler(database, numbers):
    if numbers.start == 0:
        counts = dict.fromkeys(("seed", "cells", "total", "next_run"), 0)
        with database.writing() as connection:
            connection.execute(campaigns.insert(), {"id": CAMPAIGN, "state": "succeeded", "created_at": START} | counts)
    rng = np.random.default_rng(numbers.start)
    for first, turn in product(range(0, len(numbers), 4 * JOBS_AT_ONCE), range(4)):
        some = numbers[first + turn : first + 4 * JOBS_AT_ONCE : 4]
        jobs, designs, shapes = batch(rng, FAMILIES[max(turn - 1, 0)], some)
        tags = [(OFFSET + job, "rare" if job < 20 else "common") for job in some if job % 5 == 0]
        with database.writing() as connection:
            insert(connection, "jobs", JOB_COLUMNS, jobs)
            insert(connection, "job_tags", "job, tag", tags)
            figures = "metric, relative_rms, max_error, full_rotation, min_transmission_angle_deg"
            insert(
                connection,
                "designs",
                f"number, id, job, rank, mechanism, crank_length, size, material, {figures}, document, created_at",
                designs,
            )
            insert(connection, "shapes", "design, closed, family, likeness, outline", shapes)
    if database.file is None:
        with database.writing() as connection:
            connection.exec_driver_sql("ANALYZE")  # as autovacuum would in time
