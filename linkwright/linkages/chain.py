"""A linkage's structure without its dimensions, and the order in which its dyads are placed."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations

from linkwright.linkages.dyads import DYADS, Dyad, Frontier, Slide
from linkwright.models.base import input_error, suggest

__all__ = ["Chain", "Slide"]

REQUIRED = {"ground": ("crank_pivot",), "crank": ("crank_pivot", "crank_pin")}


class _NoDyadsError(Exception):
    """The decomposition is stuck."""


class Chain:
    """Which link holds which joint. Its `output` is one of the two kinds that a search can aim at."""

    def __init__(
        self, links: Mapping[str, Sequence[str]], slides: Iterable[Slide] = (), output: str | None = None
    ) -> None:
        self.links = {link: tuple(joints) for link, joints in links.items()}
        self.slides = tuple(slides)
        self.holders: dict[str, list[str]] = {}
        """The links that hold each joint."""
        for link, joints in self.links.items():
            for joint in joints:
                self.holders.setdefault(joint, []).append(link)
        self._check_links()
        self._check_slides()
        self.has_crank = all(set(joints) <= set(self.links.get(link, ())) for link, joints in REQUIRED.items())
        self.why_no_dyads: str | None = None
        """What keeps it from being a crank and dyads, if anything. It then has none."""
        try:
            self.dyads = self._decompose()
        except _NoDyadsError as error:
            self.dyads, self.why_no_dyads = (), str(error)
        self.output_slide = next((each for each in self.slides if each == (output, "ground")), None)
        self.output_pivot = None if self.output_slide else self._pivots().get(output or "")
        """The joint about which the output turns, if it is a link."""
        self.output = output if self.output_slide or self.output_pivot else None

    @cached_property
    def carrier(self) -> str | None:
        """The link that carries the tracer. In a four-link mechanism it is the coupler."""
        return self.holders["tracer"][0] if "tracer" in self.holders else None

    @cached_property
    def hinges(self) -> dict[str, str]:
        """Each moving link, in the order of placing, and the joint on which it hangs."""
        if self.why_no_dyads:
            return {link: joints[0] for link, joints in self.links.items() if link != "ground"}
        pairs = (pair for dyad in self.dyads for pair in zip(dyad.links, dyad.hinges, strict=True))
        return {"crank": "crank_pivot", **dict(pairs)}

    @cached_property
    def pin_holders(self) -> dict[str, set[str]]:
        """The links that each pin passes through, the link of its slide among them. A mere tracer is no pin."""
        holders = {joint: set(links) for joint, links in self.holders.items()}
        for joint, link in self.slides:
            holders[joint].add(link)
        return {joint: links for joint, links in holders.items() if joint != "tracer" or len(links) > 1}

    @cached_property
    def aliases(self) -> dict[str, str]:
        """`output` can stand for an output that turns."""
        return {"output": self.output} if self.output and self.output_pivot and "output" not in self.links else {}

    def holder(self, joint: str) -> str:
        """A link that holds a joint: the ground if it does, and else the first."""
        return "ground" if "ground" in self.holders[joint] else self.holders[joint][0]

    def link_named(self, name: str) -> str:
        return self.aliases.get(name, name)

    def names_of(self, name: str) -> tuple[str, ...]:
        """All that one link goes by."""
        link = self.link_named(name)
        return link, *(alias for alias, meant in self.aliases.items() if meant == link)

    def is_like(self, other: "Chain") -> bool:
        """Whether both have the same links, joints and slides, in whatever order."""
        return self.pin_holders == other.pin_holders and (self.carrier, {*self.slides}) == (
            other.carrier,
            {*other.slides},
        )

    def pins(self, link: str) -> list[str]:
        """The link's joints that connect it to another link. The rest, such as a tracer, are only points on it."""
        sliding = {slide.joint for slide in self.slides}
        return [joint for joint in self.links[link] if len(self.holders[joint]) > 1 or joint in sliding]

    def _check_links(self) -> None:
        if "ground" not in self.links or len(self.links) < 2:
            raise input_error("links.ground", "is required, and so is a link that moves", "required")
        for link, joints in self.links.items():
            if not joints and link != "ground":
                raise input_error(f"links.{link}", "holds no joint")
            for joint, count in Counter(joints).items():
                if count > 1:
                    raise input_error(f"links.{link}", f"names the joint {joint!r} twice")

    def _check_slides(self) -> None:
        for index, (joint, link) in enumerate(self.slides):
            if joint not in self.holders:
                raise input_error(f"slides[{index}].joint", f"no link holds {joint!r}; {suggest(joint, self.holders)}")
            if link not in self.links:
                raise input_error(f"slides[{index}].link", f"there is no link {link!r}; {suggest(link, self.links)}")
            if joint in self.links[link]:
                raise input_error(f"slides[{index}]", f"{joint!r} cannot slide in {link!r}, which holds it as a pin")

    @property
    def output_choices(self) -> list[str]:
        return [*self._pivots(), *(slide.joint for slide in self.slides if slide.link == "ground")]

    def _pivots(self) -> dict[str, str]:
        """A link that slides through a block on the ground turns with that block, so it counts as pinned there."""
        ground = self.links["ground"]
        pivots = {link: joint for joint, link in self.slides if joint in ground}
        return pivots | {link: joint for joint in ground for link in self.holders[joint] if link != "ground"}

    def _decompose(self) -> tuple[Dyad, ...]:
        for first, second in combinations(self.links, 2):
            if len(shared := {*self.links[first]} & {*self.links[second]}) > 1:
                raise _NoDyadsError(f"{listed([first, second])} both hold {listed(sorted(shared))}")
        if not self.has_crank:
            raise _NoDyadsError("no link 'crank' holds 'crank_pin', and 'crank_pivot' with the ground")
        placed, slides, dyads = set(REQUIRED), list(self.slides), []
        while True:
            frontier = self._frontier(placed, slides)
            if len(placed) == len(self.links):
                break
            dyad = next((dyad for kind in DYADS for dyad in kind.find(frontier)), None)
            if dyad is None:
                raise _NoDyadsError(_why_no_dyad(frontier))
            dyads.append(dyad)
            placed.update(dyad.links)
            if dyad.slide:
                slides.remove(dyad.slide)
        return tuple(dyads)

    def _frontier(self, placed: set[str], slides: list[Slide]) -> Frontier:
        """Also stops at a link or a slide that the placed links leave no freedom to."""
        joints, hinges = {joint for link in placed for joint in self.links[link]}, {}
        for link in (link for link in self.links if link not in placed):
            held = [joint for joint in self.links[link] if joint in joints]
            if len(held) > 1:
                raise _NoDyadsError(f"{link!r} joins {listed(held)}, which other links already place")
            if held:
                hinges[link] = held[0]
        for joint, link in slides:
            if link in placed and joint in joints:
                raise _NoDyadsError(f"{joint!r} slides in {link!r}, but other links already place both")
        return Frontier(self.links, placed, joints, hinges, slides)


def _why_no_dyad(frontier: Frontier) -> str:
    """Gruebler's count over the links that are left: 3 freedoms for each, less 2 for each pin and 1 for each slide."""
    loose = [link for link in frontier.links if link not in frontier.placed_links]
    holders = Counter(joint for link in loose for joint in frontier.links[link])
    pins = sum(count - (joint not in frontier.placed_joints) for joint, count in holders.items())
    freedoms = 3 * len(loose) - 2 * pins - len(frontier.slides)
    if freedoms > 0:
        extra = "a freedom" if freedoms == 1 else f"{freedoms} freedoms"
        return f"the linkage has {extra} too many: with the crank held, {listed(loose)} can still move"
    if freedoms < 0:
        return f"{listed(loose)} have more pins and slides than they can satisfy"
    return f"{listed(loose)} do not come apart into dyads"


def listed(names: Iterable[str]) -> str:
    """Names for a message, such as 'a', 'b' and 'c'."""
    *first, last = map(repr, names)
    return f"{', '.join(first)} and {last}" if first else last
