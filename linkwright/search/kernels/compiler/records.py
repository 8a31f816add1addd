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
    layout: ClassVar[np.dtype[np.void]]
    """The same without the attributes, with which NumPy forgets how it must be aligned inside another record."""

    def __init_subclass__(cls) -> None:
        hints = cls.__annotations__
        cls.layout = np.dtype([(name, _format(hint, "layout")) for name, hint in hints.items()], align=True)
        places: Any = cls.layout.fields
        size = cls.layout.itemsize
        if size > 4 * CACHE_LINE:  # so that no packed load from an array of them straddles two lines
            size += -size % CACHE_LINE
        fields: Any = {"names": [*hints], "offsets": [places[name][1] for name in hints], "itemsize": size}
        cls.layout, typed = (
            np.dtype(fields | {"formats": [_format(hint, which) for hint in hints.values()]}, align=True)
            for which in ("layout", "dtype")
        )
        attributes = {name: _attribute(name) for name in hints}  # far quicker than those of `np.record`
        cls.dtype = np.dtype((type(cls.__name__, (np.void,), attributes), typed))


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


def _format(hint: Any, which: str) -> Any:
    if get_origin(hint) is not Annotated:
        return getattr(hint, which) if issubclass(hint, Record) else hint
    base, detail = get_args(hint)
    return (_format(get_args(base)[0], which), detail) if get_origin(base) is Table else detail
