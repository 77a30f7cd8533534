"""Decorators for numba: Python calls an `entry`, compiled code a `kernel`; a `primitive` varies by family."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, singledispatch, wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from greenroute.backends import linking
from greenroute.backends.cache import SOURCE_HASH, Cache

if TYPE_CHECKING:
    from functools import _SingleDispatchCallable

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

# Kernels never allocate, so they need no reference counts, which would cost more than their work.
_OPTIONS: Any = {"_nrt": False, "error_model": "numpy"}
_KERNEL_OPTIONS: Any = {"no_cfunc_wrapper": True, **_OPTIONS, **linking.KERNEL_OPTIONS}


def kernel(function: F) -> F:
    """Compile `function` wherever compiled code calls it."""
    register_jitable(**_KERNEL_OPTIONS)(function)
    return function


def entry(function: F) -> F:
    """Compile `function` on its first call, and keep the result on disk."""
    function.__qualname__ += f"_{SOURCE_HASH}"  # the cache's files are named after the function
    options = {"nogil": True, "no_cfunc_wrapper": True, **_OPTIONS, **linking.ENTRY_OPTIONS}
    compiled = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no folder can be written to
        compiled._cache = Cache(function)
    return cast(F, compiled)


def primitive(stub: Callable[..., T]) -> "_SingleDispatchCallable[T]":
    """Declare a kernel that each family implements, with `@stub.register(ItsProblemClass)`."""
    dispatcher = singledispatch(stub)

    @wraps(stub)
    def implementation(problem: Any, *_: Any) -> Callable[..., T]:
        return dispatcher.dispatch(problem.instance_class)

    overload(dispatcher, jit_options=_KERNEL_OPTIONS, strict=False)(implementation)
    return dispatcher


def bound(function: Any, first: tuple[Any, ...], *examples: Any) -> Callable[..., Any]:
    """An entry with its `first` arguments bound, compiled for further ones of the types of `examples`.

    This skips numba's type dispatch on each call, which would take longer than most operators do.
    """
    return partial(function.compile(tuple(map(numba.typeof, (*first, *examples)))), *first)
