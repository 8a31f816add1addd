"""Well-known linkages, by name."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Classic:
    title: str
    source: str
    document: dict[str, Any]


def _four_bar(*points: list[float]) -> dict[str, Any]:
    names = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot", "tracer")
    return {"mechanism": "four-bar", "joints": dict(zip(names, points, strict=True))}


def _custom(joints: dict[str, list[float]], links: dict[str, str], **more: Any) -> dict[str, Any]:
    held = {link: names.split() for link, names in links.items()}
    pivot = {"crank_pivot": [0, 0]} if "crank" in links else {}
    return {"mechanism": "custom", "joints": pivot | joints, "links": held} | more


def _ram(base: str, end: str, closed: float, stroke: float) -> dict[str, Any]:
    return {"joints": [base, end], "closed": closed, "stroke": stroke}


def _level(joint: str, link: str = "ground") -> dict[str, Any]:
    return {"joint": joint, "link": link, "angle_deg": 0}


_BUCKET = [[3300, -300], [3650, -1150], [3930, -700], [3880, -380], [3600, -190]]

CLASSICS = {
    "hoeken": Classic(
        "Hoeken's straight-line linkage",
        "Hoecken 1926, and before him Chebyshev's lambda mechanism. Ground 2, crank 1, coupler and rocker 2.5.",
        _four_bar([0, 0], [-1, 0], [0.5, 2], [2, 0], [2, 4]),
    ),
    "chebyshev": Classic(
        "Chebyshev's straight-line linkage",
        "Chebyshev, 19th century. Ground 4, crossed links of 5, and a coupler of 2 with the tracer in its middle.",
        _four_bar([0, 0], [3, 4], [1, 4], [4, 0], [2, 4]),
    ),
    "watt": Classic(
        "Watt's straight-line linkage",
        "Watt's patent of 1784. Two equal arms, and the tracer in the middle of the coupler. The proportions are ours.",
        _four_bar([0, 0], [5, 0], [5, -3], [10, -3], [5, -1.5]),
    ),
    "peaucellier": Classic(
        "Peaucellier's exact straight-line linkage",
        "Peaucellier 1864, and Lipkin 1871. It inverts the crank pin's circle into a line. The proportions are ours.",
        _custom(
            {"crank_pin": [4, 0], "centre": [-4, 0], "upper_pin": [7, 4], "lower_pin": [7, -4], "tracer": [10, 0]},
            {
                "ground": "crank_pivot centre",
                "crank": "crank_pivot crank_pin",
                "upper_arm": "centre upper_pin",
                "lower_arm": "centre lower_pin",
                "upper_inner": "crank_pin upper_pin",
                "lower_inner": "crank_pin lower_pin",
                "upper_outer": "upper_pin tracer",
                "lower_outer": "lower_pin tracer",
            },
        ),
    ),
    "jansen": Classic(
        "Jansen's leg",
        "Theo Jansen's thirteen lengths for the legs of his Strandbeests, with a crank of 15.",
        _custom(
            {
                "crank_pin": [15, 0],
                "hip": [-38, -7.8],
                "shoulder": [-24.013535, 31.272097],
                "knee": [-26.952107, -45.51517],
                "heel_top": [-74.794365, 8.14317],
                "heel": [-59.231515, -28.05293],
                "tracer": [-43.160111, -91.756933],
            },
            {
                "ground": "crank_pivot hip",
                "crank": "crank_pivot crank_pin",
                "upper_rod": "crank_pin shoulder",
                "lower_rod": "crank_pin knee",
                "thigh": "hip shoulder heel_top",
                "rocker": "hip knee",
                "tendon": "heel_top heel",
                "foot": "knee heel tracer",
            },
        ),
    ),
    "klann": Classic(
        "Klann's leg",
        "After Klann 2001, US patent 6,260,862, in a set of dimensions with a crank of 3.",
        _custom(
            {
                "crank_pin": [3, 0],
                "lower_pivot": [6.6, -1.97],
                "upper_pivot": [2.6, 6.9],
                "elbow": [9.603997, -0.006095],
                "knee": [15.303287, 1.286358],
                "hip": [8.202749, 8.38028],
                "tracer": [17.905312, -8.406462],
            },
            {
                "ground": "crank_pivot lower_pivot upper_pivot",
                "crank": "crank_pivot crank_pin",
                "coupler": "crank_pin elbow knee",
                "lower_rocker": "lower_pivot elbow",
                "upper_rocker": "upper_pivot hip",
                "leg": "hip knee tracer",
            },
        ),
    ),
    "toggle-press": Classic(
        "Toggle press",
        "The knuckle-joint press: a crank straightens two toggle links, which push the ram. The proportions are ours.",
        _custom(
            {"crank_pin": [30, 0], "top_pivot": [160, 100], "knuckle": [160, 0], "ram": [160, -100]},
            {
                "ground": "crank_pivot top_pivot",
                "crank": "crank_pivot crank_pin",
                "rod": "crank_pin knuckle",
                "upper_toggle": "top_pivot knuckle",
                "lower_toggle": "knuckle ram",
            },
            slides=[{"joint": "ram", "link": "ground", "angle_deg": -90}],
            output="ram",
        ),
    ),
    "shaper": Classic(
        "Shaper's quick return",
        "The crank and slotted lever of a shaping machine. Pivots two cranks apart give a time ratio of 2.",
        _custom(
            {"crank_pin": [0, 100], "lever_pivot": [0, -200], "lever_top": [0, 200], "ram": [148, 175]},
            {
                "ground": "crank_pivot lever_pivot",
                "crank": "crank_pivot crank_pin",
                "lever": "lever_pivot lever_top",
                "rod": "lever_top ram",
            },
            slides=[
                {"joint": "crank_pin", "link": "lever", "angle_deg": 90},
                {"joint": "ram", "link": "ground", "angle_deg": 0},
            ],
            output="ram",
        ),
    ),
    "scotch-yoke": Classic(
        "Scotch yoke",
        "A crank's pin runs in the slot of a yoke, which so moves as a cosine. The proportions are ours.",
        _custom(
            {"crank_pin": [20, 20], "front": [70, 0], "back": [130, 0]},
            {"ground": "crank_pivot", "crank": "crank_pivot crank_pin", "yoke": "front back"},
            slides=[{"joint": "crank_pin", "link": "yoke", "angle_deg": 90}, _level("front"), _level("back")],
            output="front",
        ),
    ),
    "stephenson-2": Classic(
        "Stephenson II six-bar",
        "The inversion of Stephenson's chain whose four-bar loop floats, so it has no dyad. The proportions are ours.",
        _custom(
            {
                "crank_pin": [0, 14],
                "upper_heel": [10, 78],
                "lower_heel": [52, 18],
                "upper_toe": [104, 96],
                "lower_toe": [88, 46],
                "rocker_pivot": [140, -10],
                "tracer": [55, 120],
            },
            {
                "ground": "crank_pivot rocker_pivot",
                "crank": "crank_pivot crank_pin",
                "plate": "crank_pin upper_heel lower_heel",
                "upper_rod": "upper_heel upper_toe tracer",
                "lower_rod": "lower_heel lower_toe",
                "rocker": "rocker_pivot upper_toe lower_toe",
            },
            output="rocker",
        ),
    ),
    "scissor-lift": Classic(
        "Scissor lift",
        "Two crossed arms of 1,200 mm raise a level platform, by a cylinder in a pit. The proportions are ours.",
        _custom(
            {
                "foot": [0, 0],
                "foot_roller": [1152, 0],
                "centre": [576, 168],
                "head": [0, 336],
                "head_roller": [1152, 336],
                "tracer": [576, 396],
                "ram_base": [1100, -450],
                "ram_end": [864, 252],
            },
            {
                "ground": "foot ram_base",
                "driven_arm": "foot centre head_roller ram_end",
                "idle_arm": "foot_roller centre head",
                "platform": "head tracer",
            },
            slides=[_level("foot_roller"), _level("head_roller", "platform")],
            struts={"ram": _ram("ram_base", "ram_end", 680, 480)},
            input="ram",
        ),
    ),
    "backhoe": Classic(
        "Backhoe",
        "Its bucket curls while the cylinders of the boom and the stick are held. The proportions, in mm, are ours.",
        _custom(
            {
                "boom_foot": [0, 0],
                "boom_bend": [1100, 1100],
                "elbow": [2400, 1300],
                "heel": [2330, 1720],
                "idler_pivot": [3170, -70],
                "wrist": [3300, -300],
                "knuckle": [3490, 190],
                "ear": [3600, -190],
                "tracer": [3650, -1150],
                "boom_ram_base": [760, -300],
                "stick_ram_base": [1000, 1330],
                "bucket_ram_base": [2800, 1320],
            },
            {
                "ground": "boom_foot boom_ram_base",
                "boom": "boom_foot boom_bend elbow stick_ram_base",
                "stick": "elbow heel idler_pivot wrist bucket_ram_base",
                "idler": "idler_pivot knuckle",
                "rod": "knuckle ear",
                "bucket": "wrist ear tracer",
            },
            struts={
                "boom_ram": _ram("boom_ram_base", "boom_bend", 1150, 750),
                "stick_ram": _ram("stick_ram_base", "heel", 1100, 700),
                "bucket_ram": _ram("bucket_ram_base", "knuckle", 1200, 620),
            },
            gears=[{"driver": "bucket_ram", "follower": held, "ratio": 0} for held in ("boom_ram", "stick_ram")],
            input="bucket_ram",
            output=["bucket", "stick"],
            bodies=[{"link": "bucket", "outline": _BUCKET}],
        ),
    ),
}
