"""`python -m jplt`, and the command that pip installs: becomes the program."""

import os
import signal
import sys

from .api.program import environment, program


def main() -> None:
    for number in signal.SIGPIPE, signal.SIGXFSZ:  # Python ignores them, and the program would inherit that
        signal.signal(number, signal.SIG_DFL)
    os.execve(program(), ["jplt", *sys.argv[1:]], environment())


if __name__ == "__main__":
    main()
