"""The process that the program starts for a function. It hands its pipes to a fork of the caller, and ends with that.

It sends the three descriptors and then one line of JSON, and is sent the fork's exit status.
"""

from __future__ import annotations

import contextlib
import json
import os
import signal
import socket
import sys
from collections.abc import Iterator

from ..origins import STANDARD, is_installed


@contextlib.contextmanager
def address_in(folder: str) -> Iterator[str]:
    """Of the socket. Its own path could be too long, since an address has at most 107 bytes."""
    descriptor = os.open(folder, os.O_PATH)
    try:
        yield f"/proc/self/fd/{descriptor}/socket"
    finally:
        os.close(descriptor)


def relay(path: str, expected_version: str | None = None) -> None:
    folder, name = os.path.split(path)
    libraries = [one for one in sys.path[1:] if is_installed(one + "/") or not (one + "/").startswith(STANDARD)]
    request = {"file": name, "version": expected_version, "python": sys.implementation.cache_tag,
               "libraries": libraries, "environment": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as connection:
        with address_in(folder) as address:
            connection.connect(address)
        socket.send_fds(connection, [b" "], [0, 1, 2])
        connection.sendall(json.dumps(request).encode() + b"\n")
        status = int(connection.makefile("rb").read() or 1)
    if status < 0:
        with contextlib.suppress(OSError):  # SIGKILL has no handler to remove
            signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
    raise SystemExit(status)
