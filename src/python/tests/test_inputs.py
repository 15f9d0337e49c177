"""Every form of a table reaches the program with the same cells."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import command
from scipy import sparse

import skerry
from skerry import _command, _matrix

HYPER = {"eps": 1, "eta": 0, "theta": 9, "mu": 0, "p": 0.5, "q": 0.5}
SHORT = {"chains": 1, "burn_in": 20, "sweeps": 20, "starts": 2, "report": False}

pytestmark = pytest.mark.filterwarnings("ignore::skerry.SkerryWarning")


def tree(x: Any, **options: Any) -> skerry.Result:
    return skerry.bclust(x, 3, hyper=HYPER, report=False, **options)


def split_entries(cells: Any) -> Any:
    """A sparse matrix that stores each cell as two halves."""
    whole = sparse.csr_array(cells)
    return sparse.csr_array((np.repeat(whole.data / 2, 2), np.repeat(whole.indices, 2), whole.indptr * 2), shape=cells.shape)


@pytest.fixture(scope="module")
def counts(study: pd.DataFrame) -> Any:
    return np.ascontiguousarray(study.clip(lower=0).round())


@pytest.fixture(scope="module")
def merges(counts: Any) -> pd.DataFrame:
    return tree(counts).merges


@pytest.mark.parametrize(
    "form",
    [
        lambda cells: np.asfortranarray(cells, dtype=">f4"),
        lambda cells: np.repeat(cells.astype("uint8"), 2, axis=1)[:, ::2],
        lambda cells: pd.DataFrame(cells).astype({0: "Int64", 1: "float32"}),
        lambda cells: sparse.csc_matrix(cells.astype("int64")),
        split_entries,
    ],
)
def test_layouts_give_one_tree(form: Callable[[Any], Any], counts: Any, merges: pd.DataFrame, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_matrix, "PIECE", 500)
    pd.testing.assert_frame_equal(tree(form(counts)).merges, merges)


def test_samples_may_be_in_columns(counts: Any, merges: pd.DataFrame) -> None:
    pd.testing.assert_frame_equal(tree(pd.DataFrame(counts.T), samples_in="columns").merges, merges)


def test_replicates_give_a_row_for_each_individual(study: pd.DataFrame) -> None:
    individuals = ["NA", "NA", "a", "a ", None, *(i // 5 for i in range(5, 45))]
    fit = tree(study.assign(plant=individuals), replicates="plant")
    assert fit.labels.index.tolist() == ["NA", "a", "a ", "sample4", *range(1, 9)]
    assert fit.summary["variables"] == 120


def test_labels_are_matched_by_index_and_never_taken_for_a_file(
    study: pd.DataFrame, groups: list[int], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("truth").write_text("a file that happens to lie here")
    known = pd.Series(groups, study.index).sample(frac=1, random_state=1)
    assert tree(study, truth=known).summary["truth"]["adjusted_rand_index"] == 1
    sheet = known.rename("tissue").reset_index()
    assert tree(study, annotations=sheet, truth="tissue").summary["truth"]["adjusted_rand_index"] == 1
    with pytest.raises(skerry.InputError, match="lacks 1 of the samples"):
        tree(study, truth=known[1:])
    with pytest.raises(skerry.InputError, match="2 values for 45 samples"):
        tree(study, truth=[1, 2])


def test_a_table_with_words_gives_the_commands_result(awkward: pd.DataFrame, groups: list[int], tmp_path: Path) -> None:
    table = awkward.iloc[:, [20, 21, 30]].assign(colour=[("red", "green", "blue")[group - 1] for group in groups])
    table.iloc[3, [0, 3]] = None
    table.reset_index(drop=True).to_csv(tmp_path / "table.csv", index_label="sample")
    options = {name: value for name, value in SHORT.items() if name != "report"}
    command("bclass", tmp_path / "table.csv", *_command.arguments(options), "--no-report", "--out", tmp_path / "run")
    fit = skerry.bclass(table, annotations=pd.DataFrame({"group": groups}), truth="group", **SHORT)
    np.testing.assert_array_equal(fit.probabilities, skerry.load(tmp_path / "run").probabilities)
    pd.testing.assert_index_equal(fit.labels.index, table.index)
    assert fit.variables.index.tolist() == table.columns.tolist()
    assert "truth" in fit.summary


@pytest.mark.parametrize("model", ["bcvs", "sparse", "gaussian"])
def test_each_model_has_its_function(model: str, study: pd.DataFrame) -> None:
    options = {"bcvs": {"clusters": 3}, "sparse": {"starts": None}, "gaussian": {"clusters": 3, "factors": 2, "deviant": False}}[model]
    fit = getattr(skerry, model)(study, **SHORT | options)
    assert fit.summary["model"] == model
    assert fit.levels.iloc[:, 0].tolist() == fit.labels.tolist()
    np.testing.assert_allclose(fit.probabilities.sum(axis="columns"), 1, atol=1e-4)


def test_options_are_spelt_as_the_command_has_them() -> None:
    options = {"clusters": range(2, 6), "log2": np.True_, "scale": False, "floor": 0, "seed": None, "prior": {"tau": 0.5}, "deviant": False}
    assert " ".join(_command.arguments(options)) == "--clusters 2..5 --log2 --floor 0 --prior tau=0.5 --deviant no"
    assert _command.arguments({"clusters": (2, 8)}) == ["--clusters", "2..8"]
    with pytest.raises(skerry.InputError, match="without gaps"):
        _command.arguments({"clusters": [2, 4, 8]})
