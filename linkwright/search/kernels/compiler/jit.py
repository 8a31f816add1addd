"""How kernels are compiled.

There is no `fastmath`: it lets two compilations of one function round differently, and a seed must give one answer.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from linkwright.search.kernels.compiler import cache, lowering, plain, subroutines  # noqa: F401 (`lowering` registers the vector types)

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """For a function that only other kernels call."""
    subroutines.register(function, always_inline=False)
    return function


def inline(function: Function) -> Function:
    """For a small function in an inner loop."""
    subroutines.register(function, always_inline=True)
    return function


def entry(function: Function) -> Function:
    """For a kernel that Python calls. It is cached, without moving the cache of the user's own kernels."""
    is_of_a_paper = cache.PAPERS in function.__module__.split(".")
    group = cache.PAPERS if is_of_a_paper else cache.PLAIN if plain.is_chosen else cache.AUTO
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache.folder(group))
    try:
        compiled = numba.njit(cache=True, nogil=True, pipeline_class=subroutines.EntryTranslator, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before
    # Before it loads, numba would import all that it can compile, SciPy included. Compiling does that by itself.
    if stored := getattr(compiled, "_cache", None):
        stored.load_overload = stored._load_overload
    return cast(Function, compiled)
