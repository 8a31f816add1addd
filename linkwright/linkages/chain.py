"""A linkage's structure without its dimensions, and the order in which its dyads are placed."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import combinations

from linkwright.linkages.dyads import DYADS, Dyad, Frontier, Slide
from linkwright.models.base import input_error, suggest

__all__ = ["Chain", "Slide"]

REQUIRED = {"ground": ("crank_pivot",), "crank": ("crank_pivot", "crank_pin")}


class Chain:
    """Which link holds which joint. Raises `InputError` unless the links are a crank and dyads."""

    def __init__(
        self, links: Mapping[str, Sequence[str]], slides: Iterable[Slide] = (), output: str | None = None
    ) -> None:
        self.links = {link: tuple(joints) for link, joints in links.items()}
        self.slides, self.output = tuple(slides), output
        self.holders: dict[str, list[str]] = {}
        """The links that hold each joint."""
        for link, joints in self.links.items():
            for joint in joints:
                self.holders.setdefault(joint, []).append(link)
        self._check_links()
        self._check_slides()
        self.dyads = self._decompose()
        self.output_slide = next((each for each in self.slides if each == (output, "ground")), None)
        self.output_pivot = None if self.output_slide else self._pivot_of_the_output()
        """The joint about which the output turns, if it is a link."""

    @cached_property
    def carrier(self) -> str | None:
        """The link that carries the tracer. In a four-link mechanism it is the coupler."""
        return self.holders["tracer"][0] if "tracer" in self.holders else None

    @cached_property
    def hinges(self) -> dict[str, str]:
        """Each moving link, in the order of placing, and the joint on which it hangs."""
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
        for link, joints in REQUIRED.items():
            if not set(joints) <= set(self.links.get(link, ())):
                raise input_error(f"links.{link}", f"is required, and must hold {listed(joints)}")
        for link, joints in self.links.items():
            for joint, count in Counter(joints).items():
                if count > 1:
                    raise input_error(f"links.{link}", f"names the joint {joint!r} twice")
        for first, second in combinations(self.links, 2):
            if len(shared := [joint for joint in self.links[first] if joint in self.links[second]]) > 1:
                message = f"{listed([first, second])} are locked together, because both hold {listed(shared)}"
                raise input_error("links", f"{message}. Make them one link, or take a joint out of one")

    def _check_slides(self) -> None:
        for index, (joint, link) in enumerate(self.slides):
            if joint not in self.holders:
                raise input_error(f"slides[{index}].joint", f"no link holds {joint!r}; {suggest(joint, self.holders)}")
            if link not in self.links:
                raise input_error(f"slides[{index}].link", f"there is no link {link!r}; {suggest(link, self.links)}")
            if joint in self.links[link]:
                raise input_error(f"slides[{index}]", f"{joint!r} cannot slide in {link!r}, which holds it as a pin")

    def _pivot_of_the_output(self) -> str | None:
        """A link that slides through a block on the ground turns with that block, so it counts as pinned there."""
        ground = self.links["ground"]
        pivots = {link: joint for joint, link in self.slides if joint in ground}
        pivots |= {link: joint for joint in ground for link in self.holders[joint] if link != "ground"}
        if self.output is not None and self.output not in pivots:
            choices = [*pivots, *(slide.joint for slide in self.slides if slide.link == "ground")]
            message = "must be a link that is pinned to the ground, or a joint that slides in it"
            raise input_error("output", f"{message}; {suggest(self.output, choices)}")
        return pivots.get(self.output or "")

    def _decompose(self) -> tuple[Dyad, ...]:
        placed, slides, dyads = set(REQUIRED), list(self.slides), []
        while True:
            frontier = self._frontier(placed, slides)
            if len(placed) == len(self.links):
                break
            dyad = next((dyad for kind in DYADS for dyad in kind.find(frontier)), None)
            if dyad is None:
                raise input_error("links", _why_no_dyad(frontier))
            dyads.append(dyad)
            placed.update(dyad.links)
            if dyad.slide:
                slides.remove(dyad.slide)
        if not dyads:
            raise input_error("links", "there is only a crank. Add the links that it drives")
        return tuple(dyads)

    def _frontier(self, placed: set[str], slides: list[Slide]) -> Frontier:
        """Also refuses a link or a slide that the placed links leave no freedom to."""
        joints, hinges = {joint for link in placed for joint in self.links[link]}, {}
        for link in (link for link in self.links if link not in placed):
            held = [joint for joint in self.links[link] if joint in joints]
            if len(held) > 1:
                message = f"the linkage is locked: {link!r} joins {listed(held)}, which other links already place"
                raise input_error(f"links.{link}", f"{message}. Remove it, or split it into two links")
            if held:
                hinges[link] = held[0]
        for joint, link in slides:
            if link in placed and joint in joints:
                message = f"the linkage is locked: {joint!r} slides in {link!r}, but other links already place both"
                raise input_error("slides", message)
        return Frontier(self.links, placed, joints, hinges, slides)


def _why_no_dyad(frontier: Frontier) -> str:
    """Gruebler's count over the links that are left: 3 freedoms for each, less 2 for each pin and 1 for each slide."""
    loose = [link for link in frontier.links if link not in frontier.placed_links]
    holders = Counter(joint for link in loose for joint in frontier.links[link])
    pins = sum(count - (joint not in frontier.placed_joints) for joint, count in holders.items())
    freedoms = 3 * len(loose) - 2 * pins - len(frontier.slides)
    if freedoms > 0:
        extra = "a freedom" if freedoms == 1 else f"{freedoms} freedoms"
        return f"the linkage has {extra} too many: with the crank held, {listed(loose)} can still move. Add a link"
    if freedoms < 0:
        return f"the linkage is locked: {listed(loose)} have more pins and slides than they can satisfy"
    return (
        f"{listed(loose)} do not come apart into dyads, so they cannot be placed one or two at a time. "
        "Driving another link as the crank may help"
    )


def listed(names: Iterable[str]) -> str:
    """Names for a message, such as 'a', 'b' and 'c'."""
    *first, last = map(repr, names)
    return f"{', '.join(first)} and {last}" if first else last
