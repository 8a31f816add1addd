"""Records with named fields, which NumPy stores, numba compiles and mypy checks.

A subclass of `Record` only declares its fields. The values live in a structured array, which `new` makes.
"""

import ctypes
from operator import itemgetter
from typing import Annotated, Any, ClassVar, Protocol, TypeVar, cast, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Index = Annotated[int, np.uint32]
"""A place in a table."""

CACHE_LINE = 64


class Table(Protocol[Item]):
    """An array. As a field it is declared with its length: `Annotated[Table[float], 4]`."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int) -> Item: ...
    def __setitem__(self, index: int, value: Item) -> None: ...


class Record:
    dtype: ClassVar[np.dtype[np.void]]
    """All tables share this object, because numba takes microseconds in each call to recognise a copy of it."""

    def __init_subclass__(cls) -> None:
        fields = np.dtype([(name, _format(hint)) for name, hint in cls.__annotations__.items()], align=True)
        if fields.itemsize > 4 * CACHE_LINE:  # so that no packed load from an array of them straddles two lines
            fields = np.dtype(
                _layout(fields) | {"itemsize": fields.itemsize + -fields.itemsize % CACHE_LINE}, align=True
            )
        attributes = {name: _attribute(name) for name in cls.__annotations__}  # far quicker than `np.record`'s
        cls.dtype = np.dtype((type(cls.__name__, (np.void,), attributes), fields))


Kind = TypeVar("Kind", bound=Record)


def new(kind: type[Kind], count: int = 1) -> Table[Kind]:
    """Records that are filled with zeros, and start on a cache line."""
    memory = np.zeros(count * kind.dtype.itemsize + CACHE_LINE, np.uint8)
    start = -ctypes.addressof(ctypes.c_char.from_buffer(memory.data)) % CACHE_LINE
    return cast("Table[Kind]", np.ndarray(count, kind.dtype, memory, start))


def array(table: Table[Any]) -> NDArray[Any]:
    """The same table, for NumPy to slice it or to take one field of all its records."""
    return cast("NDArray[Any]", table)


def _attribute(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))


def _format(hint: Any) -> Any:
    if get_origin(hint) is not Annotated:
        return hint.dtype if issubclass(hint, Record) else hint
    base, detail = get_args(hint)
    return (_format(get_args(base)[0]), detail) if get_origin(base) is Table else detail


def _layout(dtype: np.dtype[np.void]) -> Any:
    fields: Any = dtype.fields
    formats, offsets = zip(*(field[:2] for field in fields.values()), strict=True)
    return {"names": list(fields), "formats": formats, "offsets": offsets}
