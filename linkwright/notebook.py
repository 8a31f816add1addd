"""Makes a design or an analysis show itself in a notebook, as its animation. The models know no drawings."""

from linkwright.models.analysis import Analysis
from linkwright.models.design import Design


def _as_html(design: Design | Analysis) -> str:
    from linkwright.drawings import mechanism_svg

    return mechanism_svg(design)


Design._repr_html_ = Analysis._repr_html_ = _as_html  # type: ignore[attr-defined]
