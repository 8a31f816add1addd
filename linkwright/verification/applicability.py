"""Refuses a problem that asks of its mechanism what has no meaning for it, so that nothing is silently ignored."""

from linkwright.errors import InputError
from linkwright.linkages import Chain
from linkwright.linkages.documents import chain_of, start_of
from linkwright.linkages.families import FAMILIES, named_pairs
from linkwright.models.base import input_error, suggest, within
from linkwright.models.constraints import spellings
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.problem import Problem

CRANK = {"crank": ("crank_pivot", "crank_pin")}


def check_problem(problem: Problem, field: str = "problem") -> None:
    """Raises `InputError`, with `field` before the name of what is at fault."""
    try:
        own = _own_chain(problem.mechanism) if isinstance(problem.mechanism, OwnLinkage) else None
        for mechanism in problem.mechanisms:
            if mechanism not in FAMILIES:
                _check_several_loops(problem, mechanism, own)
        _check_length_names(problem, own)
    except InputError as error:
        raise within(field, error) from None


def _own_chain(given: OwnLinkage) -> Chain:
    try:
        chain = chain_of(given)
        start_of(given)
    except InputError as error:
        raise within("mechanism", error) from None
    if chain.carrier in (None, "ground"):
        raise input_error("mechanism.links", "a moving link must hold the joint 'tracer', which passes the targets")
    return chain


def _check_several_loops(problem: Problem, mechanism: str, own: Chain | None) -> None:
    whose = "this linkage" if own else f"the {mechanism}, whose chain the search chooses"
    advice = "Name a link that is pinned to the ground as its output" if own else "Bound its pivots with envelope"
    if problem.constraints.output_pivot and not (own and own.output_pivot):
        raise input_error("constraints.output_pivot", f"has no meaning for {whose}: it has no output pivot. {advice}")
    has_ground_line = own and (own.output_pivot or any(slide.link == "ground" for slide in own.slides))
    if problem.timing and problem.timing.reference == "ground" and not has_ground_line:
        message = f"'ground' has no meaning for {whose}: it has no output pivot to measure from. Use 'x-axis'"
        raise input_error("timing.reference", message)


def _check_length_names(problem: Problem, own: Chain | None) -> None:
    """Among the four-link families, a customary name that only another family has is passed over."""
    known = {}
    for mechanism in problem.mechanisms:
        chain = own or (FAMILIES[mechanism].chain if mechanism in FAMILIES else None)
        known[mechanism] = spellings(named_pairs(mechanism, chain) if chain else CRANK)
    for name in problem.constraints.lengths.given() if problem.constraints.lengths else ():
        for mechanism, names in known.items():
            if name not in names and (mechanism not in FAMILIES or "-" in name):
                whose = "this linkage" if own else f"the {mechanism}"
                hint = suggest(name, names) if own or mechanism in FAMILIES else "only its crank can be bounded by name"
                raise input_error(f"constraints.lengths.{name}", f"{whose} has no such length; {hint}")
