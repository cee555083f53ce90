"""Runs in pyhail's own environment, for compare_pyhail.py: a pickled job on standard input, its results on output."""

import pickle
import sys

import numpy as np
from pyhail import hdr, hsda, mesh_ppi

job = pickle.load(sys.stdin.buffer)
results = {"shi": [mesh_ppi.main(**columns, mesh_method="witt1998")[1]["data"] for columns in job["columns"]]}
results["hdr"] = [hdr.main(dbz, zdr)[0]["data"] for dbz, zdr, *_ in job["sweeps"]]
results["hsda"] = [
    hsda.main(dbz, zdr, correlation, chosen.astype(int), np.broadcast_to(height_m, dbz.shape), job["levels"], [1])[
        "data"
    ]
    for dbz, zdr, correlation, chosen, height_m in job["sweeps"]
]
pickle.dump(results, sys.stdout.buffer)
