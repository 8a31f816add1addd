"""The names that users give to joints, links and struts."""

from typing import Annotated

from pydantic import AfterValidator, Field


def _legible(name: str) -> str:
    if not (name.isprintable() and name.strip()):
        raise ValueError("a name needs a visible character, and cannot hold control characters")
    return name


PartName = Annotated[str, Field(max_length=60), AfterValidator(_legible)]
