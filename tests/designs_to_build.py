"""Random designs in millimetres, as documents."""

import math
from itertools import count, product

import numpy as np

from linkwright.linkages import fields_of, read_linkage
from tests.chains import KINDS, random_linkage
from tests.planted import FAMILIES, plant, plant_loops

PLANTED = (*FAMILIES, "six-bar", "eight-bar")
CHAINS = [*product(KINDS), *product(KINDS, repeat=2), *product(KINDS, repeat=3)]


def planted_design(kind, seed):
    """One that meets the default constraints, with a shortest link of 20 to 60 mm."""
    planted = plant(seed, kind, count=4) if kind in FAMILIES else plant_loops(seed, kind, count=2, closed=False)
    shortest = np.random.default_rng(seed).uniform(20, 60)
    return fields_of(planted.linkage.transformed(shortest / planted.linkage.shortest_link))


def chains_with_slides(rocking):
    """Any dyads, with a crank of 40 mm, every second one without a tracer. Nothing says that these can be stacked."""
    for seed in count():
        document = random_linkage(seed, CHAINS[seed % len(CHAINS)])
        document["joints"] = {name: [40 * x, 40 * y] for name, (x, y) in document["joints"].items()}
        if seed % 2:
            del document["joints"]["tracer"]
            document["links"] = {link: [j for j in on if j != "tracer"] for link, on in document["links"].items()}
        linkage = read_linkage(document)
        start, stroke = linkage.start, (-1) ** (seed // 2) * math.radians(70) if rocking else math.tau
        is_smooth = linkage.greatest_cosine(start, start + stroke) < math.cos(math.radians(20))
        if is_smooth and (linkage.greatest_cosine(0, math.tau) > 1) == rocking:
            yield document | {"crank_angles_deg": [math.degrees(start), math.degrees(start + stroke)]}
