"""What jplt starts for `--protocol FILE.py`. Python puts this folder on its path, and so finds `jplt`."""

import sys

from jplt.serve import serve

if __name__ == "__main__":
    serve(sys.argv[1])
