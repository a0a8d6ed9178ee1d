"""Finds the program, runs it, and sees that it ends.

The program writes its usual output. On a pipe that JPLT_CALLER names, it also tells of its progress, its error and its
table, in lines of JSON; verifier/cli/caller.hpp lists them.
"""

from __future__ import annotations

import codecs
import contextlib
import json
import os
import selectors
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..run import PACKAGE

BAD_INPUT = 2
SECONDS_TO_STOP = 0.4
ONLY_LOOK = os.WEXITED | os.WNOHANG | os.WNOWAIT


class InputError(ValueError):
    """An option, a file or a protocol that jplt refuses, as the command does with exit status 2."""

    __module__ = "jplt"


class Finished(NamedTuple):
    status: int
    output: str
    notes: list[str]
    told: dict[str, Any]


def program() -> str:
    """The one that JPLT_PROGRAM names; or that of the wheel, the checkout or the installation that this is part of."""
    if named := os.environ.get("JPLT_PROGRAM"):
        return named
    folder = os.path.realpath(PACKAGE)
    places = [folder + "/program/bin/jplt"]
    for end, place in ("/python/jplt", "/build/jplt"), ("/share/jplt/python/jplt", "/bin/jplt"):
        if folder.endswith(end):
            places.append(folder.removesuffix(end) + place)
    if found := next(filter(os.path.isfile, places), None) or shutil.which("jplt"):
        return found
    raise FileNotFoundError("the program jplt is neither beside this package nor on the PATH; build it with ./run, "
                            "or name it in JPLT_PROGRAM")


def environment() -> dict[str, str]:
    """A protocol in a file gets this interpreter, and so the libraries of its user."""
    return {"JPLT_PYTHON": sys.executable or "", **os.environ}


def _members_of(session: int) -> list[int]:
    members = []
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError), open(f"/proc/{name}/stat", "rb") as file:
            state, _, _, its_session, *_ = file.read().rsplit(b")", 1)[1].split()
            if int(its_session) == session and state != b"Z":
                members.append(int(name))
    return members


def end_session(session: int) -> None:
    """Kills all its processes but this one. Its leader must not have been reaped, or another could take its number."""
    deadline = time.monotonic() + SECONDS_TO_STOP
    while (members := set(_members_of(session)) - {os.getpid()}) and time.monotonic() < deadline:
        for member in members:
            with contextlib.suppress(OSError):
                os.kill(member, signal.SIGKILL)
        time.sleep(0.002)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """It gets a moment to remove its drafts."""
    deadline = time.monotonic() + SECONDS_TO_STOP
    try:
        os.kill(process.pid, signal.SIGTERM)
        while not os.waitid(os.P_PID, process.pid, ONLY_LOOK) and time.monotonic() < deadline:
            time.sleep(0.005)
    finally:
        end_session(process.pid)


class _Listener:
    def __init__(self, progress: Callable[[str], object]) -> None:
        self.output, self.said = bytearray(), ""
        self.told: dict[str, Any] = {}
        self._progress = progress
        self._line = bytearray()
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def hear_notes(self, data: bytes) -> None:
        text = self._decoder.decode(data)
        self.said = (self.said + text)[-(1 << 20):]
        self._progress("")
        print(end=text, file=sys.stderr, flush=True)

    def hear_records(self, data: bytes) -> None:
        *ended, rest = data.split(b"\n")
        for end in ended:
            self.told.update(json.loads(self._line + end))
            self._line.clear()
        self._line += rest
        if "progress" in self.told:
            self._progress(self.told.pop("progress"))


def _listen(hearers: dict[int, Callable[[bytes], None]]) -> None:
    with selectors.DefaultSelector() as selector:
        for pipe in hearers:
            selector.register(pipe, selectors.EVENT_READ)
        while selector.get_map():
            # A signal that another thread takes does not end the wait, so the wait is short.
            for key, _ in selector.select(0.1):
                if data := os.read(key.fd, 1 << 16):
                    hearers[key.fd](data)
                else:
                    selector.unregister(key.fd)


def run(words: Sequence[str], progress: Callable[[str], object] = len, stdin: str = "") -> Finished:
    """Raises InputError if the program refuses. Notes and warnings are passed on to standard error."""
    listener = _Listener(progress)
    given = tempfile.TemporaryFile() if stdin else open(os.devnull, "r+b")
    given.write(stdin.encode())
    given.seek(0)
    reading, writing = os.pipe()
    with given, open(reading, "rb", 0), open(writing, "wb", 0) as their_end, subprocess.Popen(
            [program(), *words], stdin=given, stdout=subprocess.PIPE, stderr=subprocess.PIPE, pass_fds=[writing],
            start_new_session=True, env={**environment(), "JPLT_CALLER": str(writing), "JPLT_NO_MPI": "1"}) as process:
        try:
            their_end.close()
            assert process.stdout and process.stderr
            _listen({process.stdout.fileno(): listener.output.extend, process.stderr.fileno(): listener.hear_notes,
                     reading: listener.hear_records})
        except BaseException:
            _stop(process)
            raise
        finally:
            progress("")
    status, told = process.returncode, listener.told
    notes = [line.removeprefix("jplt: ") for line in listener.said.splitlines() if line.startswith("jplt: ")]
    if status == BAD_INPUT and not told.get("internal"):
        raise InputError(told.get("error") or "\n".join(notes))
    if "error" in told or not 0 <= status <= 3:
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        raise RuntimeError(told.get("error") or f"{program()} {ending}\n{listener.said[-2000:]}".rstrip())
    return Finished(status, listener.output.decode(errors="replace"), notes, told)
