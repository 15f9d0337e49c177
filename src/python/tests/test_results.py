"""A result is the command's, under the user's own names."""

import html
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skerry


def test_the_numbers_are_the_commands(fitted: skerry.Result, reference: Path, groups: list[int]) -> None:
    assignments = pd.read_csv(reference / "assignments.csv")
    assert fitted.labels.tolist() == assignments["cluster"].tolist() == groups
    np.testing.assert_array_equal(fitted.probabilities[[1, 2, 3]], assignments[["p1", "p2", "p3"]])
    np.testing.assert_array_equal(fitted.stability, pd.read_csv(reference / "samples.csv")["stability"])
    np.testing.assert_array_equal(fitted.levels, pd.read_csv(reference / "levels.csv", index_col="id"))
    np.testing.assert_array_equal(fitted.markers["auc"], pd.read_csv(reference / "markers.csv")["auc"])
    assert fitted.stability.notna().all()
    assert "20, 15, 10" in repr(fitted)


def test_names_come_back_as_they_went_in(fitted: skerry.Result, awkward: pd.DataFrame, study: pd.DataFrame, reference: Path) -> None:
    for part in (fitted.labels, fitted.probabilities, fitted.stability, fitted.levels, fitted.samples):
        pd.testing.assert_index_equal(part.index, awkward.index)
    renamed = dict(zip(study.columns, awkward.columns, strict=True))
    plain = skerry.load(reference)
    assert fitted.markers["variable"].tolist() == [renamed[name] for name in plain.markers["variable"]]
    assert fitted.markers["symbol"].tolist() == [str(name) for name in fitted.markers["variable"]]
    assert fitted.variables.index.tolist() == [renamed[name] for name in plain.variables.index]


def test_names_in_a_file_stay_text(study: pd.DataFrame, tmp_path: Path) -> None:
    ids = ["NA", "001", "=1+1", "'=x", "-5", "1e3", *study.index[6:]]
    study.set_axis(ids).to_csv(tmp_path / "study.csv", index_label="sample")
    fit = skerry.bclust(tmp_path / "study.csv", 3, report=False, out=tmp_path / "run")
    assert fit.labels.index.tolist() == ids
    assert fit.folder == tmp_path / "run"
    pd.testing.assert_series_equal(skerry.load(fit.folder).labels, fit.labels)


def test_a_pickled_result_places_new_samples_by_the_variables_names(fitted: skerry.Result, awkward: pd.DataFrame) -> None:
    new = awkward.iloc[[40, 0, 25], [*range(20, 120), *range(20)]]
    placed = pickle.loads(pickle.dumps(fitted)).predict(new)
    assert placed["cluster"].tolist() == [3, 1, 2]
    assert placed["outlier"].tolist() == [False] * 3
    pd.testing.assert_index_equal(placed.index, new.index)
    with pytest.raises(skerry.InputError, match="have 5 variables, and the fitted ones had 120"):
        fitted.predict(np.zeros((2, 5)))


def test_a_notebook_gets_the_report_in_a_frame_of_its_own(fitted: skerry.Result, tmp_path: Path) -> None:
    fitted.report.save(tmp_path / "report.html")
    frame = fitted.report._repr_html_()
    assert frame.count("<") == 2
    assert html.unescape(frame.split('srcdoc="')[1].split('"')[0]) == (tmp_path / "report.html").read_bytes().decode()
    assert "<svg" in fitted.figure("map")._repr_svg_()
