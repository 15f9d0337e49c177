"""A small study with three plain groups, and the command's own answer for it."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skerry
import skerry_program

# Names that a CSV file, a spreadsheet or a reader's guesses would change.
AWKWARD = ["NA", "001", "1", "=1+1", "'=x", "-5", "@a", "twin", "twin", "twin_2", ' "a,b" ', "two\nlines", "", "# note", "β-Ω", "a\\"]


def command(*words: object) -> None:
    subprocess.run([skerry_program.path(), *map(str, words), "--quiet"], check=True)


@pytest.fixture(scope="session")
def study() -> pd.DataFrame:
    cells = np.random.default_rng(1).normal(size=(45, 120))
    cells[:20, :25] += 3
    cells[20:35, 25:50] += 3
    return pd.DataFrame(cells.round(3), [f"sample{i}" for i in range(45)], [f"gene{j}" for j in range(120)])


@pytest.fixture(scope="session")
def groups() -> list[int]:
    return [1] * 20 + [2] * 15 + [3] * 10


@pytest.fixture(scope="session")
def reference(study: pd.DataFrame, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The command's run on the study as a CSV file."""
    folder = tmp_path_factory.mktemp("reference")
    study.to_csv(folder / "study.csv", index_label="sample")
    command("cluster", folder / "study.csv", "--out", folder / "run", "--no-report")
    return folder / "run"


@pytest.fixture(scope="session")
def awkward(study: pd.DataFrame) -> pd.DataFrame:
    samples = [*AWKWARD, *study.index[len(AWKWARD) : -1], "Total"]
    return study.set_axis(samples).set_axis([*AWKWARD, 7, *study.columns[len(AWKWARD) + 1 :]], axis="columns")


@pytest.fixture(scope="session")
def fitted(awkward: pd.DataFrame) -> skerry.Result:
    return skerry.cluster(awkward)
