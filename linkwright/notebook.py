"""Makes a design show itself in a notebook, as its animation. The models cannot do that: they know no drawings."""

from linkwright.models.design import Design


def _as_html(design: Design) -> str:
    from linkwright.drawings import mechanism_svg

    return mechanism_svg(design)


Design._repr_html_ = _as_html  # type: ignore[attr-defined]
