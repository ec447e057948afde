"""AUTO-07p on the segment, both branches to l = 8: `auto-07p auto_segment.py`.

It runs as a user runs it: in a folder that holds henon.f90, which AUTO compiles if it has to.
"""

import json
import math
import time

from auto import run

started = time.perf_counter()
settings = {
    "NDIM": 3, "IPS": 4, "NBC": 3, "NINT": 0, "ICP": [1], "JAC": 1, "ILP": 0, "ISP": 2,
    "NTST": 100, "NCOL": 4, "IAD": 3, "EPSL": 1e-8, "EPSU": 1e-8, "EPSS": 1e-4,
    "DS": 0.05, "DSMIN": 1e-6, "DSMAX": 0.5, "IADS": 1, "ITMX": 10, "ITNW": 7, "NWTN": 3,
    "NMX": 2000, "NPR": 2000, "IID": 0, "UZSTOP": {1: 8.0},
}  # fmt: skip
symmetric = run(e="henon", **settings)
asymmetric = run(symmetric("BP1"), ISW=-1)
seconds = time.perf_counter() - started

ends = [branch[0][-1] for branch in (symmetric, asymmetric)]
result = {
    "seconds": seconds,
    "bifurcations": [point["PAR(1)"] for point in symmetric("BP")],
    "peaks": [end["MAX U(1)"] * math.exp(0.6 * end["PAR(1)"]) for end in ends],
}
print(json.dumps(result))
