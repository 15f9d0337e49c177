"""Skerry as a scikit-learn estimator."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from skerry._data import Data, is_path
from skerry._fit import Clusters, fit
from skerry._result import probabilities_of


class Skerry(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Bayesian clustering. As everywhere in scikit-learn, labels count from 0: label 0 is Skerry's cluster 1.

    Args:
        n_clusters: The number of clusters, or the range to choose it from, as in (2, 8). By default Skerry chooses.
        model: "cluster", which chooses the preparation and the model, or one of "bclust", "bcvs", "bclass", "sparse" and "gaussian".
        random_state: The seed. None is Skerry's fixed default, so fits repeat.
        n_jobs: The number of threads. None or -1 is one for each core.
        options: Further arguments of `skerry.cluster`, such as {"top_variables": 500}. The report and the progress bar are off by default.

    Attributes:
        labels_: Each fitted sample's cluster, from 0.
        probabilities_: The fitted samples' probabilities, with a column for each label.
        n_clusters_: The number of clusters found.
        result_: The whole `Result`, with stability, levels and markers.
    """

    def __init__(
        self,
        n_clusters: Clusters = None,
        *,
        model: str = "cluster",
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        """Store the parameters."""
        self.n_clusters = n_clusters
        self.model = model
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.options = options

    def fit(self, X: Any, y: object = None) -> Self:
        """Cluster the rows of X. y is ignored."""
        seed = self.random_state
        options = {
            "seed": check_random_state(seed).randint(2**31) if isinstance(seed, np.random.RandomState) else seed,
            "threads": None if self.n_jobs == -1 else self.n_jobs,
            "report": False,
            "progress": False,
            **(self.options or {}),
        }
        self.result_ = fit(self.model, X, self.n_clusters, **options)
        self.labels_ = self.result_.labels.to_numpy() - 1
        self.probabilities_ = self.result_.probabilities.to_numpy()
        self.n_clusters_ = int(self.result_.summary["clusters"])
        if not is_path(X):
            self.n_features_in_ = len(Data.of(X, **self._reading()).variables)
        if isinstance(X, pd.DataFrame) and all(isinstance(name, str) for name in X.columns):
            self.feature_names_in_ = X.columns.to_numpy(dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        return self

    def predict(self, X: Any) -> NDArray[np.int64]:
        """Give each new sample's likeliest label."""
        return self._place(X)["cluster"].to_numpy(dtype=np.int64) - 1

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        """Give each new sample's probabilities, with a column for each label."""
        return probabilities_of(self._place(X)).to_numpy(dtype=np.float64)

    def _place(self, X: Any) -> pd.DataFrame:
        check_is_fitted(self)
        return self.result_.predict(X, **self._reading())

    def _reading(self) -> dict[str, Any]:
        return {name: value for name, value in (self.options or {}).items() if name in ("samples_in", "layer")}

    def __sklearn_tags__(self) -> Any:
        """Declare that missing cells and sparse matrices are welcome."""
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.sparse = True
        return tags
