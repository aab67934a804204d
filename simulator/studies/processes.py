"""A pool of worker processes on this machine.

loky starts them without forking and without running the user's script again, and can stop them in mid-task. It does
not repeat a dead worker's tasks, or end the workers of a killed parent, so both are added here.
"""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from multiprocessing import Pipe, resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from loky import BrokenProcessPool, Future, ProcessPoolExecutor

from simulator.errors import SolveError

_MAX_ATTEMPTS = 3
# Windows can wait on no more. loky would lower the count too, but with a warning.
_MAX_ON_WINDOWS = 61


class LocalPool:
    """Starts its processes at the first task, or at once if they have `modules` to load, and again if one is killed."""

    def __init__(self, size: int, modules: tuple[str, ...] = ()) -> None:
        self.size = min(size, _MAX_ON_WINDOWS) if sys.platform == "win32" else size
        self._futures: dict[Callable[[], Any], Future] = {}
        # Nothing is sent. The writing end closes when this process dies, and the workers see that.
        self._reader, self._writer = Pipe(duplex=False)
        self._modules = modules
        self._start()
        if modules:
            with _ctrl_c_held():
                self._executor.submit(int)

    def _start(self) -> None:
        self._executor = ProcessPoolExecutor(
            self.size, initializer=_set_up_worker, initargs=(self._reader, self._modules)
        )

    def submit(self, task: Callable[[], Any]) -> Callable[[], Any]:
        try:
            with _ctrl_c_held():
                self._futures[task] = self._executor.submit(task)
        except BrokenProcessPool as error:
            self._futures[task] = Future()
            self._futures[task].set_exception(error)
        return lambda: self._result(task)

    def _result(self, task: Callable[[], Any]) -> Any:
        for _ in range(_MAX_ATTEMPTS):
            if not _is_lost(self._futures[task]):
                return self._futures.pop(task).result()
            self.close()
            self._start()
            for lost in [other for other, future in self._futures.items() if _is_lost(future)]:
                self.submit(lost)
        raise SolveError("the worker processes keep dying, perhaps for want of memory. Try fewer --workers")

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker that starts meanwhile inherits that, and so prints no traceback if it is interrupted while it loads."""
    if sys.platform == "win32":
        yield
        return
    # The tracker lets Ctrl-C through again as it starts, so it must start first.
    resource_tracker.ensure_running()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _is_lost(future: Future) -> bool:
    return isinstance(future.exception(), BrokenProcessPool)


def _set_up_worker(parent: Connection, modules: tuple[str, ...]) -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()
    for name in modules:
        import_module(name)


def _exit_with_parent(parent: Connection) -> None:
    wait([parent])
    os._exit(1)
