"""Refuses a problem that asks of its mechanism what has no meaning for it, so that nothing is silently ignored."""

from collections.abc import Mapping

from linkwright.errors import InputError
from linkwright.linkages import Chain
from linkwright.linkages.chain import REQUIRED
from linkwright.linkages.documents import chain_of, start_of
from linkwright.linkages.editing import contradictions
from linkwright.linkages.families import FAMILIES, lever_chain, named_pairs
from linkwright.linkages.machines import check_bodies
from linkwright.models.base import input_error, suggest, within
from linkwright.models.constraints import spellings
from linkwright.models.mechanisms import SLIDING_OUTPUT, OwnLinkage
from linkwright.models.problem import OUTPUTS, Problem
from linkwright.verification.machines import check_prospects, check_rig
from linkwright.verification.places import check_places

CRANK = {"crank": ("crank_pivot", "crank_pin")}


def check_problem(problem: Problem, field: str = "problem") -> None:
    """Raises `InputError`, with `field` before the name of what is at fault."""
    try:
        own = _own_chain(problem.mechanism) if isinstance(problem.mechanism, OwnLinkage) else None
        check_for(problem, {mechanism: own or _family_chain(problem, mechanism) for mechanism in problem.mechanisms})
    except InputError as error:
        raise within(field, error) from None


def check_for(problem: Problem, chains: Mapping[str, Chain | None]) -> None:
    """For these mechanisms, whichever the problem names. A chain is None if the search chooses it."""
    own = chains.get("custom")
    for mechanism in chains:
        check_task(problem, mechanism, own)
        if mechanism not in FAMILIES:
            _check_several_loops(problem, mechanism, own)
    guides = [slide for chain in chains.values() if chain for slide in chain.slides if slide.link == "ground"]
    if problem.constraints.guide_angle_deg is not None and not guides:
        message = "has no meaning for a mechanism without a guide. Ask for a crank-slider"
        raise input_error("constraints.guide_angle_deg", message, "no_meaning")
    _check_length_names(problem, chains, own)
    rigs = [check_rig(problem, chain or _skeleton(problem)) for chain in chains.values()]
    _check_joint_names(problem, chains, [mount for rig in rigs for mount in rig.mounts])
    _check_bodies(problem, chains)
    check_places(problem, chains.values())
    for rig in rigs:
        check_prospects(problem, rig)


def _own_chain(given: OwnLinkage) -> Chain:
    try:
        chain = chain_of(given)
        if chain.has_crank and (start := start_of(given)):
            for contradiction in contradictions(start, given.lengths, given.dimensions):
                raise input_error("", contradiction)
        if cause := chain.why_no_dyads:
            raise input_error("links", f"the search takes only a crank and dyads, and {cause}", "unsupported")
        if given.output and not chain.output:
            message = "must be a link that is pinned to the ground, or a joint that slides in it"
            raise input_error("output", f"{message}; {suggest(given.output, chain.output_choices)}")
        return chain
    except InputError as error:
        raise within("mechanism", error) from None


def _family_chain(problem: Problem, mechanism: str) -> Chain | None:
    """None if the search chooses the chain."""
    if mechanism not in FAMILIES:
        return lever_chain(problem.drives_output) if mechanism == "lever" else None
    return FAMILIES[mechanism].bare_chain if problem.drives_output else FAMILIES[mechanism].chain


def _skeleton(problem: Problem) -> Chain:
    """What has a fixed name in every chain that the search may choose."""
    if problem.drives_output:
        return Chain({**REQUIRED, "ground": ["crank_pivot", "pivot"], "rocker": ["pivot"]}, output="rocker")
    return Chain({**REQUIRED, "coupler": ["tracer"]})


def check_task(problem: Problem, mechanism: str, own: Chain | None) -> None:
    """The mechanism must have the tracer or the kind of output that the task is about."""
    if not problem.drives_output:
        if own and own.carrier in (None, "ground"):
            raise input_error("mechanism.links", "a moving link must hold the joint 'tracer', which passes the targets")
    elif own and (own.output is None or (own.output_pivot == "crank_pivot" and len(own.links) > 2)):
        raise input_error("mechanism.output", "must name a link with a pivot of its own, or a joint that slides")
    elif problem.output_slides != bool(own.output_slide if own else mechanism == SLIDING_OUTPUT):
        turning, sliding = OUTPUTS[problem.task]
        whose = "this linkage's output" if own else f"a {mechanism}'s output"
        if problem.output_slides:
            raise input_error(sliding, f"{whose} turns. Give {turning}, or ask for a {SLIDING_OUTPUT}")
        raise input_error(turning, f"{whose} slides. Give {sliding}, or ask for another mechanism")


def _check_several_loops(problem: Problem, mechanism: str, own: Chain | None) -> None:
    whose = "this linkage" if own else f"the {mechanism}, whose chain the search chooses"
    advice = "Name a link that is pinned to the ground as its output" if own else "Bound its pivots with ground_pivots"
    has_output_pivot = own.output_pivot if own else problem.drives_output
    has_output_pivot = has_output_pivot and mechanism != "lever" and not problem.is_a_lever
    if problem.constraints.output_pivot and not has_output_pivot:
        message = f"has no meaning for {whose}: it has no output pivot. {advice}"
        raise input_error("constraints.output_pivot", message, "no_meaning")
    has_ground_line = has_output_pivot or (own and any(slide.link == "ground" for slide in own.slides))
    if problem.timing and problem.timing.reference == "ground" and not has_ground_line:
        message = f"'ground' has no meaning for {whose}: it has no output pivot to measure from. Use 'x-axis'"
        raise input_error("timing.reference", message, "no_meaning")


def _check_joint_names(problem: Problem, chains: Mapping[str, Chain | None], mounts: list[str]) -> None:
    """Among the four-link families, a joint that only another of those asked for has is passed over."""
    always = ["crank_pivot", "crank_pin", *([] if problem.drives_output else ["tracer"])]
    of_families = [joint for name, chain in chains.items() if chain and name in FAMILIES for joint in chain.holders]
    for mechanism, chain in chains.items():
        known = dict.fromkeys(of_families if mechanism in FAMILIES else chain.holders if chain else always)
        known |= dict.fromkeys(mounts)
        for name in (problem.constraints.joints or {}).keys() - known.keys():
            whose = "this linkage" if mechanism == "custom" else f"the {mechanism}"
            message = f"{whose} has no such joint; {suggest(name, known)}"
            raise input_error(f"constraints.joints.{name}", message, "unknown_name")


def _check_bodies(problem: Problem, chains: Mapping[str, Chain | None]) -> None:
    """Where the search chooses the chain, only the crank and the last link have a fixed name."""
    last = ["rocker", "output"] if problem.drives_output else ["coupler"]
    names = {"crank_pivot": None, "crank_pin": None} | ({} if problem.drives_output else {"tracer": None})
    names |= dict.fromkeys(problem.struts or ())
    for chain in chains.values():
        links = [*chain.hinges, *chain.aliases] if chain else ["crank", *last]
        for index, body in enumerate(problem.bodies or ()):
            if body.link == "ground":
                raise input_error(f"bodies[{index}].link", "what stands on the ground is an obstacle. Use keep_out")
        check_bodies(problem.bodies or (), links)
        names |= dict.fromkeys([*(chain.holders if chain else ()), *links])
    for index, obstacle in enumerate(problem.constraints.obstacles):
        for name in (name for name in obstacle.admits if name not in names):
            message = f"there is no joint or link {name!r}; {suggest(name, names)}"
            raise input_error(f"constraints.keep_out[{index}].except", message, "unknown_name")


def _check_length_names(problem: Problem, chains: Mapping[str, Chain | None], own: Chain | None) -> None:
    """Among the four-link families, a customary name that only another family has is passed over."""
    known = {name: spellings(named_pairs(name, chain) if chain else CRANK) for name, chain in chains.items()}
    for name in problem.constraints.lengths.given() if problem.constraints.lengths else ():
        for mechanism, names in known.items():
            if name not in names and (mechanism not in FAMILIES or "-" in name or name == "arm"):
                whose = "this linkage" if own else f"the {mechanism}"
                hint = suggest(name, names) if own or mechanism in FAMILIES else "only its crank can be bounded by name"
                raise input_error(f"constraints.lengths.{name}", f"{whose} has no such length; {hint}", "unknown_name")
