"""AnnData and scikit-learn."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skerry


def test_the_tool_fills_an_anndata_that_can_be_saved(study: pd.DataFrame, groups: list[int], tmp_path: Path) -> None:
    obs = pd.DataFrame({"tissue": pd.Categorical([f"t{group}" for group in groups]), "skerry_k9": "stale"}, study.index)
    var = pd.DataFrame({"gene_symbols": study.columns.str.upper()}, study.columns)
    adata = anndata.AnnData(np.zeros(study.shape), obs, var, layers={"logged": sparse.csr_matrix(study.to_numpy())})
    assert skerry.tl.cluster(adata, layer="logged", seed=2) is None
    adata.write_h5ad(tmp_path / "cells.h5ad")
    saved = anndata.read_h5ad(tmp_path / "cells.h5ad")
    assert saved.obs["skerry"].tolist() == saved.obs["skerry_k3"].tolist() == [str(group) for group in groups]
    assert saved.obs["skerry_stability"].min() > 0.5
    assert "skerry_k9" not in saved.obs
    assert saved.obsm["skerry_probabilities"].shape == (45, 3)
    assert saved.uns["skerry"]["params"] == {"layer": "logged", "seed": 2}
    markers = saved.uns["skerry"]["markers"]
    assert markers["symbol"].tolist() == markers["variable"].str.upper().tolist()


def test_a_batch_is_removed_in_the_fit_and_in_new_samples(study: pd.DataFrame, groups: list[int]) -> None:
    lane = np.arange(45) % 2
    shifted = study + np.outer(lane, np.random.default_rng(2).normal(0, 5, 120))
    fit = skerry.cluster(anndata.AnnData(shifted, pd.DataFrame({"lane": lane}, study.index)), batch="lane", resamples=0, report=False)
    assert fit.labels.tolist() == groups
    assert fit.predict(shifted, batch=lane)["cluster"].tolist() == groups


def test_the_estimator_works_in_a_pipeline(study: pd.DataFrame, groups: list[int]) -> None:
    estimator = skerry.Skerry(3, random_state=5, options={"resamples": 0})
    with pytest.raises(NotFittedError):
        estimator.predict_proba(study)
    pipeline = make_pipeline(StandardScaler(), clone(estimator))
    assert (pipeline.fit_predict(study) + 1).tolist() == groups
    assert pipeline.predict_proba(study.iloc[[44, 0]]).argmax(axis=1).tolist() == [2, 0]
    assert pipeline.predict(study.iloc[[25]]).tolist() == [1]
    assert (pipeline[-1].n_features_in_, pipeline[-1].result_.summary["settings"]["seed"]) == (120, 5)
