"""What acts on a linkage besides its input: loads, springs, weight and inertia.

At a steady speed of the input, inertia is one more force and torque on each mass (d'Alembert's principle).
"""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages.equipment import Mass
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.loads import Loads
from linkwright.linkages.poses import Poses
from linkwright.linkages.statics import loaded
from linkwright.models.equipment import Duty, LinkLoad


def masses_of(linkage: Linkage, duty: Duty) -> list[Mass]:
    """One for each moving link that has any: its own, and with a density its bars as uniform rods."""
    parts, density, masses = list(linkage.masses), duty.link_density, []
    for link in linkage.chain.hinges if density else ():
        for start, end in combinations([linkage.joints[joint] for joint in linkage.chain.links[link]], 2):
            kg = (density or 0) * abs(end - start)
            parts.append(Mass(link, kg, (start + end) / 2, kg * abs(end - start) ** 2 / 12))
    for link in linkage.chain.hinges:
        if own := [part for part in parts if part.link == link]:
            kg = sum(part.kg for part in own)
            centre = sum(part.kg * part.at for part in own) / kg if kg else own[0].at
            masses.append(Mass(link, kg, centre, sum(it.inertia + it.kg * abs(it.at - centre) ** 2 for it in own)))
    return masses


def loads_on(
    linkage: Linkage, poses: Poses, duty: Duty, acting: Iterable[tuple[LinkLoad, Reals]]
) -> tuple[Loads, Points]:
    """All of them, and the shaking force on the frame. Each of `acting` comes with a 1 for the poses in which it acts.

    With a speed, the poses must have their rates by the input.
    """
    load = duty.load
    loads = loaded(linkage, poses, complex(*load.force or ()), load.output or 0) if load else loaded(linkage, poses)
    for each, shares in acting:
        link = linkage.chain.link_named(each.link)
        if link != "ground":
            place = poses.carried(link, complex(*each.at) - linkage.pivot) if each.at else np.zeros(1, complex)
            loads.apply(link, place, np.asarray(shares * complex(*each.force or ())))
            loads.twist(link, shares * (each.torque or 0))
    for strut in linkage.struts.values():
        strut.length.push(linkage, loads, strut.forces(poses))
    pace, shaking = duty.pace, np.zeros(len(poses.turns["ground"]), complex)
    for mass in masses_of(linkage, duty):
        place = poses.carried(mass.link, mass.at - linkage.pivot)
        loads.apply(mass.link, place, mass.kg * duty.weight)
        if pace:
            inertial = -mass.kg * pace * poses.rates_at(mass.link, place)[1]
            loads.apply(mass.link, place, inertial)
            loads.twist(mass.link, -mass.inertia * pace * poses.angular_accelerations[mass.link])
            shaking += inertial
    return loads, shaking
