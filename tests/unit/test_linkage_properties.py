"""What holds for every linkage, on random ones of up to four dyads."""

import cmath
import json
import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linkwright
from linkwright.linkages import fields_of, motion_of, read_linkage
from linkwright.models.problem import Problem
from linkwright.verification import verify
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from service.store.designs import find_design
from tests.archives import store
from tests.chains import KINDS, random_linkage

quick = settings(max_examples=20, derandomize=True, database=None, deadline=None)
linkages = st.builds(random_linkage, st.integers(0, 10**6), st.lists(st.sampled_from(KINDS), min_size=1, max_size=4))
names = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=12)


def complexes(points):
    return {name: complex(*point) for name, point in points.items()}


@quick
@given(linkages)
def test_links_keep_their_lengths_and_joints_stay_in_their_slides(document):
    drawn = complexes(document["joints"])
    for pose in linkwright.analyze(document, steps=12).poses:
        now = complexes(pose.joints)
        for first, second in (pair for joints in document["links"].values() for pair in combinations(joints, 2)):
            assert abs(now[first] - now[second]) == pytest.approx(abs(drawn[first] - drawn[second]), rel=1e-7)
        for slide, angle_deg in zip(document["slides"], pose.slide_angles_deg, strict=True):
            base, joint = document["links"][slide["link"]][0], slide["joint"]
            before = (drawn[joint] - drawn[base]) / cmath.rect(1, math.radians(slide["angle_deg"]))
            after = (now[joint] - now[base]) / cmath.rect(1, math.radians(angle_deg))
            assert after.imag == pytest.approx(before.imag, abs=1e-6)


@quick
@given(linkages, st.floats(-6, 6), st.floats(-3, 3), st.complex_numbers(max_magnitude=50), st.booleans())
def test_moving_turning_scaling_or_mirroring_a_linkage_does_the_same_to_its_analysis(
    document, decades, turn, shift, mirrored
):
    scale, sense = 10**decades, -1 if mirrored else 1

    def turned(vector):
        return cmath.rect(scale, turn) * (vector.conjugate() if mirrored else vector)

    joints = {name: turned(joint + shift) for name, joint in complexes(document["joints"]).items()}
    slides = [slide | {"angle_deg": sense * slide["angle_deg"] + math.degrees(turn)} for slide in document["slides"]]
    image = document | {"joints": {name: [at.real, at.imag] for name, at in joints.items()}, "slides": slides}
    first, second = (linkwright.analyze(each, steps=9) for each in (document, image))

    assert second.full_rotation == first.full_rotation
    assert np.ptp(second.crank_range_deg) == pytest.approx(np.ptp(first.crank_range_deg))
    assert second.min_transmission_angle_deg == pytest.approx(first.min_transmission_angle_deg, abs=1e-5)
    assert list(second.lengths.values()) == pytest.approx([scale * length for length in first.lengths.values()])
    for index in range(1, 8):
        mirror_index = -index if first.full_rotation else 8 - index
        before, after = first.poses[index], second.poses[mirror_index if mirrored else index]
        for name, joint in complexes(before.joints).items():
            assert complex(*after.joints[name]) == pytest.approx(turned(joint + shift), abs=1e-6 * scale)
            velocity = sense * turned(complex(*before.velocities[name]))
            assert complex(*after.velocities[name]) == pytest.approx(velocity, rel=1e-5, abs=1e-6 * scale)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    database = Database(Settings(home=tmp_path_factory.mktemp("home")))
    schema.migrate(database)
    return database


@quick
@given(linkages, names)
def test_a_document_survives_a_round_trip_through_json_and_the_store(database, document, name):
    document = json.loads(json.dumps(document).replace('"link 0"', json.dumps(f"{name} 0")))
    linkage = read_linkage(document)
    assert fields_of(read_linkage(json.loads(json.dumps(fields_of(linkage))))) == fields_of(linkage)

    angles = linkage.start + np.linspace(0, 0.5, 3) * (motion_of(linkage).range[1] - linkage.start)
    points = [[point.real, point.imag] for point in linkage.trace(angles)[0].tolist()]
    problem = {"points": points, "constraints": {"defaults": "none"}}
    design = verify(Problem.parse(problem), linkage, np.degrees(angles)).design
    with database.writing() as connection:
        stored = find_design(connection, store(connection, 0, problem, [design]))
        connection.rollback()
    assert stored.model_dump(exclude={"id", "job_id"}) == design.model_dump()
    assert json.loads(stored.model_dump_json(include=set(document))) == document
