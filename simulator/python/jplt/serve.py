"""Loads a protocol, and answers jplt's requests about it."""

from __future__ import annotations

import json
import os
import runpy
import sys
from collections.abc import Callable
from typing import Any

from .afresh import count_of, in_a_copy, start_elsewhere
from .api import FUNCTION_SUFFIX
from .calling import UNREPEATABLE, Protocol, encode, report_of
from .listing import Lister
from .run import Unrepeatable
from .signs import Entropy, Memory
from .tracing import Tracer


def _load(path: str) -> Protocol:
    if path.endswith(FUNCTION_SUFFIX):
        from .api.unpacking import unpack
        return unpack(path)
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    protocol: Protocol | None = runpy.run_path(path, run_name="jplt_protocol").get("query")
    if not callable(protocol):
        raise SystemExit(f"{path} defines no function query(demand, coins)")
    return protocol


def _status_after(work: Callable[[], None]) -> int:
    try:
        work()
        return 0
    except Unrepeatable:
        print(UNREPEATABLE)
    except SystemExit as end:
        if not isinstance(end.code, str):
            return end.code or 0
        print(end.code)
    except Exception as error:
        print(report_of(error), end="")
    finally:
        sys.stderr.flush()
    return 1


class Server:
    def __init__(self, path: str, expected_version: str | None) -> None:
        # The exchange moves to other descriptors, so that nothing the protocol prints or reads can touch it.
        self._requests = os.fdopen(os.dup(0), "rb")
        self._replies = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        sys.argv = [path]
        self._open_files = count_of("fd")
        self._entropy = Entropy()
        self._sources = None
        if expected_version is not None:
            from .sources import Sources
            self._sources = Sources(path)
        self._protocol = _load(path)
        self._version = self._sources.close(expected_version or "") if self._sources else ""
        self._memory = Memory(self._protocol)
        self._lister, self._tracer = Lister(self._protocol), Tracer(self._protocol)
        self._answered = 0
        self._kept_state = False
        self._remarks: tuple[dict[str, Any], str] = {}, "{}"  # the last ones, which seldom change, and their text

    def _signs(self) -> str:
        """Looking takes time, so it is done ever more seldom."""
        self._answered += 1
        if self._answered > 64 and self._answered.bit_count() > 2:
            return ""
        self._kept_state = self._kept_state or self._memory.may_have_changed()
        drew = ',"drew_random_numbers":true' if self._entropy.was_drawn() else ""
        return f',"kept_state":{encode(self._kept_state)}{drew}'

    def _answer(self, request: dict[str, Any], more: str = "") -> None:
        remarks: dict[str, Any] = {}
        if "afresh" in request:
            start_elsewhere(self._protocol, request, request["afresh"])
        if "answers" in request:
            members = self._tracer.steps(request, remarks)
        else:
            members = self._lister.outcomes(request, remarks) if request else f'"version":"{self._version}"'
        if self._sources and self._sources.unversioned:
            remarks["unversioned"] = self._sources.unversioned
        if remarks != self._remarks[0]:
            self._remarks = remarks, encode(remarks)
        self._replies.write(f'{{{members}{self._signs()}{more},"remarks":{self._remarks[1]}}}\n'.encode())
        self._replies.flush()

    def _answer_in_a_copy(self, request: dict[str, Any]) -> bool:
        """False if a copy would share a file or a pipe with this process, or lack one of its threads."""
        if count_of("fd") > self._open_files:
            return False
        status = in_a_copy(lambda: _status_after(lambda: self._answer(request, ',"untouched":true')))
        if status:
            raise SystemExit(status)
        return status is not None

    def run(self) -> None:
        decode = json.JSONDecoder().raw_decode
        for line in self._requests:
            request = decode(line.decode())[0]
            if not ("afresh" in request and self._answer_in_a_copy(request)):
                self._answer(request)


def serve(path: str, expected_version: str | None = None) -> None:
    """Answers until the input ends. Given a version, even an empty one, it watches what the protocol reads."""
    raise SystemExit(_status_after(lambda: Server(path, expected_version).run()))
