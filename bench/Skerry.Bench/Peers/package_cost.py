"""Prints the median seconds of the command and of the Python package. Arguments: dense|sparse, samples, variables, runs."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from scipy import sparse

import skerry
import skerry_program
from skerry._data import Data

storage = sys.argv[1]
samples, variables, runs = map(int, sys.argv[2:])
random = np.random.default_rng(1)
effects = random.normal(size=(8, variables)) * (random.random((8, variables)) < 0.1)
blocks = np.array_split(random.integers(8, size=samples), max(1, samples // 1000))
if storage == "dense":
    cells = np.vstack([(effects[groups] + random.normal(size=(len(groups), variables))).astype("float32") for groups in blocks])
else:
    cells = sparse.vstack([sparse.csr_matrix(random.poisson(0.05 * np.exp(effects[groups])), dtype="float32") for groups in blocks])

command_seconds = []
package_seconds = []
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    data = Data.of(cells).write(folder, {})
    for run in range(runs):
        start = time.perf_counter()
        subprocess.run([skerry_program.path(), "cluster", *data, "--quiet", "--out", f"run-{run}"], cwd=folder, check=True)
        command_seconds.append(time.perf_counter() - start)

        start = time.perf_counter()
        fit = skerry.cluster(cells, progress=False)
        parts = (fit.labels, fit.probabilities, fit.stability)
        package_seconds.append(time.perf_counter() - start)
    if parts[0].tolist() != pd.read_csv(folder / "run-0/assignments.csv")["cluster"].tolist():
        sys.exit("The package's clusters are not the command's.")
print(f"{median(command_seconds):.3f} {median(package_seconds):.3f}")
