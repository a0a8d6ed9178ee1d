"""What jplt starts for `--protocol FILE.py`, and for a function of its caller: serve_protocol.py FILE [VERSION]."""

import os
import sys

if __name__ == "__main__":
    # Python leaves this folder off its path under -I, -P or PYTHONSAFEPATH.
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    if sys.argv[1].endswith(".jplt-function"):
        from jplt.api.relay import relay as serve
    else:
        from jplt.serve import serve

    serve(*sys.argv[1:])
