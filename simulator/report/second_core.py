"""Do two things at once, where a fork is safe and a core is free."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar

from simulator.errors import InputError, SolveError

Result = TypeVar("Result")

_is_allowed = False


def allow_forks() -> None:
    """For a command's own process. A script, a notebook or a server may hold threads and files that we cannot see."""
    global _is_allowed
    _is_allowed = sys.platform == "linux"


def beside(there: Callable[[], Result], here: Callable[[], object], *, may_fork: bool = True) -> Result:
    """Call `there` in a fork while this process calls `here`, and return a copy of what `there` returned.

    Without a fork, or if the fork fails unexpectedly, `there` is called afterwards, so it must bear repeating.
    """
    if not (_is_allowed and may_fork) or threading.active_count() > 1 or len(os.sched_getaffinity(0)) < 2:
        here()
    elif sent := _sent_by_fork(there, here):
        result = pickle.loads(sent)
        if isinstance(result, InputError | SolveError):
            raise result
        return result
    return there()


def _sent_by_fork(there: Callable[[], object], here: Callable[[], object]) -> bytes:
    """Return nothing unless the fork finished. It does not outlive this call."""
    _flush()
    reader, writer = os.pipe()
    # The fork never sees Ctrl-C, which would send it back through its callers' clean-up.
    mask, child = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}), None
    with suppress(OSError):
        child = os.fork()
    if child == 0:
        _work(there, reader, writer)
    os.close(writer)
    try:
        with open(reader, "rb") as pipe:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            here()
            sent = pipe.read()
    except BaseException:
        if child:
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
        raise
    finally:
        has_finished = child and _has_finished(child)
    return sent if has_finished else b""


def _has_finished(child: int) -> bool:
    try:
        return os.waitpid(child, 0)[1] == 0
    except ChildProcessError:  # Whatever started this process told it to ignore its children.
        return False


def _work(there: Callable[[], object], reader: int, writer: int) -> NoReturn:
    try:
        import cloudpickle

        os.close(reader)
        try:
            result = there()
        except (InputError, SolveError) as error:
            result = error
        _flush()
        with open(writer, "wb") as pipe:
            cloudpickle.dump(result, pipe)
        os._exit(0)
    finally:
        os._exit(1)


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
