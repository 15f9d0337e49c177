"""Tools that annotate an AnnData in place, as those of scanpy.tl do."""

import re
from typing import Any

import pandas as pd

from skerry._command import InputError
from skerry._data import Data, is_anndata
from skerry._fit import Clusters, fit
from skerry._result import Result

__all__ = ["cluster"]


def cluster(adata: Any, clusters: Clusters = None, *, key_added: str = "skerry", copy: bool = False, **options: Any) -> Any:
    """Cluster the cells of an AnnData, and store the result in it. The options are those of `skerry.cluster`.

    With the default key_added, it fills:
        obs["skerry"]: each cell's cluster, as the categories "1", "2" and so on.
        obs["skerry_probability"], obs["skerry_stability"], obs["skerry_outlier"]: how sure that is.
        obs["skerry_k3"] and the like: the cluster at each nested level.
        obs["skerry_position"]: the cell's place along a gradient, if that is what was found.
        obsm["skerry_probabilities"]: the probability of each cluster.
        obsm["X_skerry"]: the map, for scanpy.pl.embedding(adata, "skerry").
        uns["skerry"]: params, model, structure, verdict, warnings and markers.

    The report is written only if out names a folder for it.

    Returns:
        None; or with copy=True an annotated copy, and adata is left as it was.
    """
    if not is_anndata(adata):
        raise InputError(f"skerry.tl.cluster needs an AnnData, not a {type(adata).__name__}. For other tables use skerry.cluster.")
    own = re.compile(re.escape(key_added) + r"(_probability|_stability|_outlier|_position|_k\d+)?")
    params = {name: value for name, value in {"clusters": clusters, **options}.items() if isinstance(value, str | int | float)}
    data = Data.of(adata, layer=options.pop("layer", None))
    data.annotations = {name: values for name, values in data.annotations.items() if not own.fullmatch(name)}
    options.setdefault("report", options.get("out") is not None)
    result = fit("cluster", data, clusters, **options)

    target = adata.copy() if copy else adata
    target.obs = target.obs.drop(columns=[name for name in target.obs if own.fullmatch(str(name))])
    for suffix, values in _columns(result).items():
        target.obs[key_added + suffix] = values
    target.obsm[f"{key_added}_probabilities"] = result.probabilities.to_numpy()
    target.obsm[f"X_{key_added}"] = result.samples[["map_x", "map_y"]].to_numpy(dtype="float64")
    target.uns[key_added] = {
        "params": params,
        **{key: result.summary[key] for key in ("model", "structure", "verdict", "warnings")},
        "markers": result.markers.astype({"variable": "category", "symbol": "category"}),
    }
    # scanpy keeps a colour for each category, and those of an earlier run would no longer fit.
    target.uns.pop(f"{key_added}_colors", None)
    return target if copy else None


def _columns(result: Result) -> dict[str, Any]:
    """Give each column of obs by the suffix of its name."""
    labels = result.labels.to_numpy()
    columns = {
        "": _categories(result.labels),
        "_probability": result.probabilities.to_numpy()[range(len(labels)), labels - 1],
        "_stability": result.stability.to_numpy(),
        "_outlier": result.samples["outlier"].to_numpy(),
    }
    if result.summary["structure"] == "gradient":
        columns["_position"] = result.samples["position"].to_numpy()
    return columns | {f"_{name}": _categories(level) for name, level in result.levels.items()}


def _categories(labels: "pd.Series[int]") -> Any:
    return pd.Categorical(labels.to_numpy()).rename_categories(str)
