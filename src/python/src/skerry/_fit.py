"""The functions that fit a model."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from skerry import _command, _handover
from skerry._data import Data, is_path
from skerry._result import Result

Clusters: TypeAlias = int | str | Sequence[int] | None

MODELS = ("cluster", "bclust", "bcvs", "bclass", "sparse", "gaussian")


def fit(
    model: str,
    x: Any,
    clusters: Clusters = None,
    *,
    out: str | os.PathLike[str] | None = None,
    report: bool = True,
    progress: bool = True,
    **options: Any,
) -> Result:
    """Fit the model of this name. The other arguments are those of `cluster`."""
    if model not in MODELS:
        raise _command.InputError(f"model must be one of {', '.join(MODELS)}; not {model!r}.")
    with tempfile.TemporaryDirectory(prefix="skerry-") as name:
        scratch = Path(name)
        folder = scratch / "run" if out is None else Path(out).expanduser().absolute()
        options |= {"clusters": clusters, "out": folder, "no_report": not report, "progress": progress, "quiet": True}
        if is_path(x):
            handover = _handover.of_file(x, scratch, options)
        else:
            data = x if isinstance(x, Data) else Data.of(x, options.pop("samples_in", None), options.pop("layer", None))
            handover = _handover.of_data(data, scratch, options)
        _command.run([model, *handover.words], handover.folder, resumable=out is not None)
        return Result(folder, handover, is_kept=out is not None)


def cluster(x: Any, clusters: Clusters = None, **options: Any) -> Result:
    """Find the groups in a table, choosing the preparation, the model and the number of clusters.

    Args:
        x: A DataFrame, array, sparse matrix or AnnData with its samples in rows, or the path of any file that the command reads.
        clusters: The number of clusters, or the range to choose it from, as in (2, 8). By default Skerry chooses.
        **options: Any option of the command, with underscores for its dashes: top_variables=500, log2=True, seed=2. Also:

            samples_in: "columns" for a table of genes by samples.
            layer: The layer of an AnnData to use in place of X.
            annotations: A DataFrame of facts about the samples, to be compared with the clusters. An AnnData brings its obs.
            batch: A known batch to remove: the name of a column or annotation, or a value for each sample.
            truth: Known classes to score against, given as for batch. The fit never sees them.
            out: A folder in which to keep the whole run. By default nothing stays on disk.
            report: False to save the time that the report and its figures take.
            progress: False for no progress bar.

    Raises:
        InputError: The data or an option is wrong.
        SkerryError: The device, the memory or the disk failed.
    """
    return fit("cluster", x, clusters, **options)


def bclust(x: Any, clusters: Clusters = None, **options: Any) -> Result:
    """Build a tree by spike-and-slab agglomeration, for few samples and many variables. See `cluster` for the arguments."""
    return fit("bclust", x, clusters, **options)


def bcvs(x: Any, clusters: Clusters = None, **options: Any) -> Result:
    """Fit a Gaussian mixture to factors, selecting those that carry the clusters. See `cluster` for the arguments."""
    return fit("bcvs", x, clusters, **options)


def bclass(x: Any, clusters: Clusters = None, **options: Any) -> Result:
    """Fit a mixture to continuous, categorical and count columns. See `cluster` for the arguments."""
    return fit("bclass", x, clusters, **options)


def sparse(x: Any, clusters: Clusters = None, **options: Any) -> Result:
    """Fit a Dirichlet-process mixture that selects variables for each cluster. See `cluster` for the arguments."""
    return fit("sparse", x, clusters, **options)


def gaussian(x: Any, clusters: Clusters = None, **options: Any) -> Result:
    """Fit a Gaussian mixture with full covariances, for a few variables. See `cluster` for the arguments."""
    return fit("gaussian", x, clusters, **options)
