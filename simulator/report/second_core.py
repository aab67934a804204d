"""Do two things at once, where a fork is safe and a core is free."""

import atexit
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn, TypeVar

from simulator.errors import InputError, SolveError

Result = TypeVar("Result")

_is_allowed = False
_END = b"That is all."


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


def share_out(tasks: Sequence[Callable[[], object]]) -> None:
    """Do each task, here or in a fork, whichever is free first. They must bear repeating, as for `beside`."""
    # A pipe is a queue that both can take from. Tasks past its 256 tickets, or lost with the fork, are done last.
    reader, writer = os.pipe()
    os.write(writer, bytes(range(min(len(tasks), 256))))
    os.close(writer)
    with open(reader, "rb", buffering=0) as queue:

        def take() -> set[int]:
            done = set()
            while ticket := queue.read(1):
                tasks[ticket[0]]()
                done.add(ticket[0])
            return done

        here: set[int] = set()
        there = beside(take, lambda: here.update(take()))
    for place in sorted(set(range(len(tasks))) - here - there):
        tasks[place]()


def _sent_by_fork(there: Callable[[], object], here: Callable[[], object]) -> bytes:
    """Return nothing unless the fork finished. Its work does not outlive this call."""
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
            _wait_for(child)
        raise
    if child:
        # Not now, since the system takes a while to free its memory.
        atexit.register(_wait_for, child)
    return sent.removesuffix(_END) if sent.endswith(_END) else b""


def _wait_for(child: int) -> None:
    with suppress(ChildProcessError):  # Whatever started this process told it to ignore its children.
        os.waitpid(child, 0)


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
            pipe.write(cloudpickle.dumps(result) + _END)
        os._exit(0)
    finally:
        os._exit(1)


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
