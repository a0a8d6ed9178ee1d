"""The bare JSON exchange, as a program in any language would speak it: download everything."""

import json
import sys

for line in sys.stdin:
    K = json.loads(line)["K"]
    identity = [[int(i == j) for j in range(K)] for i in range(K)]
    print(json.dumps({"outcomes": [{"p": "1", "G": identity}]}), flush=True)
