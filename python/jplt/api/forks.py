"""Runs the caller's functions in forks of the caller, so that what is verified is what the caller would run.

At the call the caller forks once. That process never runs a function, so it stays as the caller was, and forks a
worker for each `relay` that the program starts:

    caller ── program ── relay, relay, ...      each passes its pipes through the socket
       └───── keeper ─── worker, worker, ...    each answers on those pipes, as the process of a FILE.py does

A fork shares open files and the state of random generators with its parent, and has none of its other threads. All
that is put right here, before a function runs.
"""

from __future__ import annotations

import contextlib
import ctypes
import fcntl
import gc
import json
import os
import random
import selectors
import signal
import site
import socket
import stat
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from ..origins import is_installed, module_file
from ..serve import Server, open_files, reopen_files, status_after
from .program import ONLY_LOOK, end_session
from .reach import Reach
from .relay import address_in

SECONDS_BETWEEN_LOOKS = 0.1  # at whether the caller lives


def _exit_after(work: Callable[[], int]) -> NoReturn:
    """A fork must never return into the caller's code, nor run its exit handlers."""
    status = 1
    try:
        status = work()
    except BaseException:
        os.write(2, traceback.format_exc().encode(errors="backslashreplace"))
    finally:
        os._exit(status)


def _leave_callers_files(kept: int) -> None:
    """What is written is lost, plain files can still be read, and the use of a pipe or a socket is an error.

    None is closed, since the caller's objects would then use whatever took its number.
    """
    modes = open_files()
    nothing, unusable = os.open(os.devnull, os.O_RDWR), os.open(os.devnull, os.O_PATH)
    for descriptor, mode in modes.items():
        if descriptor <= 2 or fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_WRONLY:
            os.dup2(nothing, descriptor, descriptor <= 2)
        elif descriptor != kept and not (stat.S_ISREG(mode) or stat.S_ISDIR(mode) or stat.S_ISCHR(mode)):
            os.dup2(unusable, descriptor, False)
    reopen_files()


def _keep_openmp_to_one_thread() -> None:
    """GNU OpenMP, which Numba and galois use, would wait for ever for the caller's threads."""
    with open("/proc/self/maps", "rb") as maps:
        libraries = {line.split(None, 5)[-1].rstrip(b"\n") for line in maps if b"/libgomp" in line}
    for library in libraries:
        with contextlib.suppress(OSError):
            ctypes.CDLL(os.fsdecode(library)).omp_set_max_active_levels(0)


def _seeders() -> list[Callable[[], object]]:
    """For the generators that libraries seed as they are imported. Python itself sees to that of `random`.

    If every worker drew the same number from one, a protocol that keeps such a number would pass the guards.
    """
    seeders: list[Callable[[], object]] = []
    numpy_random: Any = sys.modules.get("numpy.random")
    for module in list(sys.modules.values()):
        if not is_installed(module_file(module)):
            continue
        for value in list(object.__getattribute__(module, "__dict__").values()):
            if type(value) is random.Random:
                seeders.append(value.seed)
            elif numpy_random and type(value) in (numpy_random.RandomState, numpy_random.Generator):
                seeders.append(_numpy_seeder(value._bit_generator))
    if "sage.misc.randstate" in sys.modules:
        seeders.append(sys.modules["sage.misc.randstate"].set_random_seed)
    return seeders


def _numpy_seeder(bits: Any) -> Callable[[], None]:
    return lambda: setattr(bits, "state", type(bits)().state)


class _Keeper:
    def __init__(self, listener: socket.socket, functions: dict[str, Reach], python_is_named: bool) -> None:
        self._listener, self._functions, self._python_is_named = listener, functions, python_is_named
        self._relays: dict[int, socket.socket] = {}  # by the number of the worker

    def run(self, caller: int) -> int:
        """Until the caller ends it, or is gone."""
        os.setsid()
        gc.freeze()  # the caller's garbage is the caller's to finalise, such as a temporary folder
        sys.settrace(None)
        sys.setprofile(None)
        sys.dont_write_bytecode = True
        signal.set_wakeup_fd(-1)
        for number in signal.valid_signals():
            if callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
        _leave_callers_files(self._listener.fileno())
        _keep_openmp_to_one_thread()
        self._seeders = _seeders()
        for function in self._functions.values():
            function.prepare()
        self._alarm, self._bell = socket.socketpair()
        self._bell.setblocking(False)
        signal.set_wakeup_fd(self._bell.fileno())
        signal.signal(signal.SIGCHLD, lambda number, frame: None)
        self._selector = selectors.PollSelector()
        self._selector.register(self._listener, selectors.EVENT_READ, self._start_worker)
        self._selector.register(self._alarm, selectors.EVENT_READ, self._report_ends)
        try:
            while os.getppid() == caller:
                for key, _ in self._selector.select(SECONDS_BETWEEN_LOOKS)[:1]:  # one may close another's socket
                    key.data()
        finally:
            end_session(os.getpid())
        return 0

    def _start_worker(self) -> None:
        relay = self._listener.accept()[0]
        relay.setblocking(True)
        pipes = socket.recv_fds(relay, 1, 3)[1]
        with relay.makefile("rb") as file:
            request = file.readline()
        if request.endswith(b"\n"):
            worker = os.fork()
            if worker == 0:
                relay.close()
                _exit_after(lambda: self._work(pipes, json.loads(request)))
            with contextlib.suppress(OSError):
                os.setpgid(worker, worker)
            self._relays[worker] = relay
            self._selector.register(relay, selectors.EVENT_READ, lambda: self._end_worker(worker))
        else:
            relay.close()
        for pipe in pipes:
            os.close(pipe)

    def _report_ends(self) -> None:
        self._alarm.recv(1 << 12)
        for worker in list(self._relays):
            if os.waitid(os.P_PID, worker, ONLY_LOOK):
                self._end_worker(worker)

    def _end_worker(self, worker: int) -> None:
        """With all that it started, when it or its relay has ended."""
        with contextlib.suppress(OSError):
            os.killpg(worker, signal.SIGKILL)
        os.kill(worker, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1])
        with self._relays.pop(worker) as relay, contextlib.suppress(OSError):
            self._selector.unregister(relay)
            relay.send(str(status).encode(), socket.MSG_NOSIGNAL)

    def _work(self, pipes: list[int], request: dict[str, Any]) -> int:
        os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for one in self._listener, self._alarm, self._bell, *self._relays.values():
            one.close()
        for number, pipe in enumerate(pipes):
            os.dup2(pipe, number)
            os.close(pipe)
        self._callers_streams = sys.stdin, sys.stdout, sys.stderr  # held, so that none is flushed or closed
        sys.stdin = open(0, closefd=False)
        sys.stdout = sys.stderr = open(2, "w", 1, "utf-8", "backslashreplace", closefd=False)
        reopen_files()
        for seed in self._seeders:
            seed()
        return status_after(lambda: self._serve(request))

    def _serve(self, request: dict[str, Any]) -> None:
        """The interpreter that `python=` names lends its libraries and its environment."""
        os.environ.update(request["environment"])
        ours = sys.implementation.cache_tag
        if self._python_is_named and request["python"] != ours:
            raise SystemExit(f"a function of {ours} runs in that Python only; leave out `python`")
        for folder in request["libraries"] if request["python"] == ours else ():
            if folder not in sys.path:
                site.addsitedir(folder)
        Server(self._functions[request["file"]], request["version"]).run()


@contextlib.contextmanager
def served(functions: dict[str, Reach], folder: str, python_is_named: bool) -> Iterator[None]:
    """Meanwhile the program can run each function as the file of that name in the folder, which must be private."""
    caller, keeper = os.getpid(), 0
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            with address_in(folder) as address:
                listener.bind(address)
            listener.listen(socket.SOMAXCONN)
            # No handler of the caller's may run in the fork.
            blocked = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # of threads, which every notebook has
                    keeper = os.fork()
                if keeper == 0:
                    _exit_after(lambda: _Keeper(listener, functions, python_is_named).run(caller))
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        yield
    finally:
        if keeper:
            with contextlib.suppress(OSError):  # the caller may reap its children by itself
                os.kill(keeper, signal.SIGKILL)
            end_session(keeper)
            with contextlib.suppress(OSError):
                os.waitpid(keeper, 0)
