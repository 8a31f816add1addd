"""What all documents share: strict fields, and errors that name the field and the cause."""

import ast
import difflib
import linecache
import math
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from inspect import cleandoc
from itertools import pairwise
from operator import is_
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    Strict,
    ValidationError,
    WrapValidator,
    model_validator,
)
from pydantic_core import CoreSchema, PydanticCustomError

from linkwright.errors import InputError

LARGEST = 1e100  # squares and sums of such numbers stay finite
MOST_ERRORS = 20
_SCALARS = {float, int, str, bool}


Code = Literal[
    "required", "unknown_name", "wrong_type", "out_of_range", "no_meaning", "unsupported", "broken", "invalid"
]
_CODES: dict[str, Code] = {"missing": "required", "literal": "unknown_name", "_type": "wrong_type"}
_CODES |= {"_parsing": "wrong_type", "_than": "out_of_range", "too_": "out_of_range", "finite": "out_of_range"}
"""By a part of pydantic's own code."""
FIELD_NAMES: set[str] = set()
"""Of all the documents that users write."""


def fault(field: str, message: str, code: Code = "invalid") -> PydanticCustomError:
    """An error for a model's validator to raise about one of its fields."""
    return PydanticCustomError("fault", "{message}", {"field": field, "message": printable(message), "code": code})


def printable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\0")


def suggest(name: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(known)
    near = difflib.get_close_matches(str(name)[:100], names, n=1, cutoff=0.5)
    return f"did you mean {near[0]!r}?" if near else f"the choices are {', '.join(names) or 'none'}"


def storable(text: str) -> str:
    if printable(text) != text:
        raise ValueError("text cannot hold a NUL character or half of a surrogate pair")
    return text


def _moderate(value: float) -> float:
    if abs(value) > LARGEST:
        raise ValueError(f"{value:g} is beyond the largest usable number, {LARGEST:g}")
    return value


def ordered(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError(f"the low bound {bounds[0]:g} is above the high bound {bounds[1]:g}")
    return bounds


def _ordered_or_open(bounds: tuple[float | None, float | None]) -> tuple[float | None, float | None]:
    ordered(closed(bounds))
    return bounds


def closed(bounds: tuple[float | None, float | None], least: float = -math.inf) -> tuple[float, float]:
    """Bounds as numbers, where None stood for no bound."""
    return least if bounds[0] is None else bounds[0], math.inf if bounds[1] is None else bounds[1]


def is_set(value: object) -> bool:
    """Whether a field asks for anything. An angle of zero does."""
    return bool(value) or isinstance(value, float)


is_none = partial(is_, None)
"""Pydantic calls it for every optional field that it writes, so it is no function in Python."""

Number = Annotated[float, Field(strict=True, allow_inf_nan=False), AfterValidator(_moderate)]
Positive = Annotated[Number, Field(gt=0)]
Integer = Annotated[int, Strict()]
Flag = Annotated[bool, Strict()]
Point = tuple[Number, Number]
Bounds = Annotated[tuple[Number, Number], AfterValidator(ordered)]
OpenBounds = Annotated[tuple[Number | None, Number | None], AfterValidator(_ordered_or_open)]

T = TypeVar("T")
Omitted = Annotated[T | None, Field(exclude_if=is_none)]
"""An optional field that is left out of the JSON when it has no value."""


def _or_none(value: object, validate: Callable[[object], object]) -> object:
    try:
        return validate(value)
    except ValidationError:
        return None


IfSound = Annotated[T | None, WrapValidator(_or_none), Field(exclude_if=is_none)]
"""An optional field that only informs, and so is passed over if it is malformed."""


@cache
def _statements_of_classes(module: str) -> dict[str, list[ast.stmt]]:
    source = "".join(linecache.getlines(getattr(sys.modules.get(module), "__file__", None) or ""))
    return {each.name: each.body for each in ast.parse(source).body if isinstance(each, ast.ClassDef)}


class _Document(BaseModel):
    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler) -> CoreSchema:
        """A string below a field describes it. Pydantic's `use_attribute_docstrings` takes far longer to find them."""
        for pair in pairwise(_statements_of_classes(cls.__module__).get(cls.__qualname__, [])):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))) if name in cls.model_fields:
                    cls.model_fields[name].description = cls.model_fields[name].description or cleandoc(text)
        return handler(source)


class Input(_Document):
    """A document that users write. Unknown fields are refused."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, data: Any) -> Any:
        if isinstance(data, (dict, Mapping)):
            for name in data:
                if not cls._takes(name):
                    message = f"unknown field; {suggest(name, cls._names())}"
                    raise fault(printable(str(name)[:100]), message, "unknown_name")
        return data

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        FIELD_NAMES.update(cls.__pydantic_fields__)

    @classmethod
    def _takes(cls, name: object) -> bool:
        return name in cls._names()

    @classmethod
    @cache
    def _names(cls) -> list[str]:
        return [field.alias or name for name, field in cls.__pydantic_fields__.items()]

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate a document, or raise an `InputError` that lists its faults."""
        try:
            return cls.model_validate(plain(data))
        except ValidationError as error:
            raise from_validation_errors(error.errors()) from None
        except RecursionError:
            raise input_error("", "the document is nested too deeply") from None


class Output(_Document):
    """A document that linkwright writes. Unknown fields are ignored, so that a client can read a newer service."""


class FieldError(Output):
    field: str
    """The dotted path of what is at fault."""
    message: str
    code: str = "invalid"
    fields: list[str] = Field(default_factory=list)
    """The other fields that the message speaks of, as it spells them."""


def field_error(field: str, message: str, code: Code = "invalid") -> dict[str, Any]:
    return {"field": printable(field), "message": printable(message), "code": code, "fields": fields_in(message)}


def fields_in(message: str) -> list[str]:
    """The names of fields in a sentence. Plain words and what it quotes are passed over."""
    names = re.findall(r"(?<![\w'.])[a-z]+[_.][\w.-]*\w", message)
    return [name for name in dict.fromkeys(names) if name.partition(".")[0] in FIELD_NAMES]


def plain(data: Any) -> Any:
    """The same data with NumPy arrays and scalars turned into lists and numbers."""
    if isinstance(data, (list, tuple)):
        return [value if type(value) in _SCALARS else plain(value) for value in data]
    if isinstance(data, (dict, Mapping)):
        return {name: value if type(value) in _SCALARS else plain(value) for name, value in data.items()}
    if isinstance(data, (float, int, str)):
        return data
    return data.tolist() if hasattr(data, "tolist") else data


def input_error(field: str, message: str, code: Code = "invalid") -> InputError:
    return _listing([field_error(field, message, code)])


def within(field: str, error: InputError) -> InputError:
    """The same faults, in a document that stands in a field of another."""
    return _listing([each | {"field": ".".join(filter(None, (field, each["field"])))} for each in error.errors])


def from_validation_errors(details: Iterable[Mapping[str, Any]]) -> InputError:
    """Turn pydantic's error details into one error."""
    return _listing([_explain(detail) for detail in details][:MOST_ERRORS])


def _listing(errors: list[dict[str, Any]]) -> InputError:
    return InputError("\n".join(": ".join(filter(None, (each["field"], each["message"]))) for each in errors), errors)


def _explain(detail: Mapping[str, Any]) -> dict[str, Any]:
    path = [part for part in detail["loc"] if not str(part).startswith("<")]
    kind, given = detail["type"], detail.get("input")
    message = detail["msg"].removeprefix("Value error, ").replace(" after validation", "")
    code: Code = next((code for word, code in _CODES.items() if word in kind), "invalid")
    if kind == "fault":
        path, code = [*path, detail["ctx"]["field"]], detail["ctx"]["code"]
    elif kind == "missing":
        pair = bool(path) and isinstance(path[-1], int)
        path, message = (path[:-1], "needs two numbers") if pair else (path, "is required")
    elif kind in ("model_type", "model_attributes_type", "dict_type"):
        message = "should be an object"
    elif kind != "value_error":
        message = (message[0].lower() + message[1:]).removeprefix("input ").replace("tuple", "list")
        if isinstance(given, str | int | float):
            message += f", not {given!r:.60}"
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path if part != "")
    return field_error(field.lstrip("."), message, code)
