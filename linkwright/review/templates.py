"""What the reports on designs and on campaigns share: the frame of the page, and the escaping of users' text."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined


def templates_in(package: str) -> Environment:
    """A package's templates, which may extend `frame.html`."""
    loader = ChoiceLoader([PackageLoader(name, ".") for name in (package, "linkwright.review")])
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
