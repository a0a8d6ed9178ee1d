"""Loads a protocol, and answers jplt's requests about it."""

from __future__ import annotations

import json
import os
import random
import runpy
import sys
from typing import Any

from .calling import UNREPEATABLE, encode, report_of
from .listing import Lister
from .run import Unrepeatable
from .tracing import Tracer


def serve(path: str, expected_version: str | None = None) -> None:
    """Answers until the input ends. Given a version, even an empty one, it watches what the protocol reads."""
    # The exchange moves to other descriptors, so that nothing the protocol prints or reads can touch it.
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    sys.argv = [path]
    sources = None
    if expected_version is not None:
        from .sources import Sources
        sources = Sources()
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    random_state = random.getstate()
    try:
        protocol = runpy.run_path(path, run_name="jplt_protocol").get("query")
        if not callable(protocol):
            raise SystemExit(f"{path} defines no function query(demand, coins)")
        version = sources.close(expected_version or "") if sources else ""
        lister, tracer = Lister(protocol), Tracer(protocol)
        for number, line in enumerate(requests):
            request = json.loads(line.decode())
            remarks: dict[str, Any] = {}
            if "answers" in request:
                members = tracer.steps(request, remarks)
            else:
                members = lister.outcomes(request, remarks) if request else f'"version":"{version}"'
            if number < 64 and random.getstate() != random_state:
                members += ',"drew_random_numbers":true'
            if sources and sources.unversioned:
                remarks["unversioned"] = sources.unversioned
            replies.write(f'{{{members},"remarks":{encode(remarks)}}}\n'.encode())
            replies.flush()
    except Unrepeatable:
        raise SystemExit(UNREPEATABLE) from None
    except Exception as error:
        sys.stderr.write(report_of(error))
        raise SystemExit(1) from None
