"""What jplt starts for `--protocol FILE.py`: serve_protocol.py FILE [VERSION]."""

import os
import sys

if __name__ == "__main__":
    # Python leaves this folder off its path under -I, -P or PYTHONSAFEPATH.
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    from jplt.serve import serve

    serve(*sys.argv[1:])
