"""Compile a numerical loop with Numba, and keep the machine code for the next run."""

import sys
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"contract", "reassoc", "arcp", "nsz"}}


def compiled(function: Function) -> Function:
    """Numba renews its copy when the function's own file changes, but not when a file that it calls into does."""
    return cast(Function, _CompiledOnUse(function))


class _CompiledOnUse:
    """Numba takes a fifth of a second to import, which a process that solves nothing should not pay."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __call__(self, *arguments: Any) -> Any:
        return self._by_numba(*arguments)

    @cached_property
    def _by_numba(self) -> Callable[..., Any]:
        njit, names = _njit(), self._function.__globals__
        # Compiled code can call only Numba's own objects.
        for name in self._function.__code__.co_names:
            if isinstance(names.get(name), _CompiledOnUse):
                names[name] = names[name]._by_numba
        try:
            return njit(cache=True, **_OPTIONS)(self._function)
        except RuntimeError:
            # Neither the package's folder nor the user's cache can be written to.
            return njit(**_OPTIONS)(self._function)


@cache
def _njit() -> Any:
    import numba
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, started: event.Event) -> None:
            if started.data["dispatcher"].py_func.__module__.startswith("simulator."):
                _say_once()

        def on_end(self, ended: event.Event) -> None:
            pass

    event.register("numba:compile", Announcer())
    return numba.njit


@cache
def _say_once() -> None:
    print("Compiling the solvers for this computer. It takes a few seconds, on the first run only.", file=sys.stderr)
