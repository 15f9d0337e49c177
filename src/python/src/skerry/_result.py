"""A finished run as pandas objects."""

import io
import json
import os
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from skerry import _command, _handover, _names
from skerry._command import InputError
from skerry._data import Data, Labels, is_path
from skerry._handover import Handover
from skerry._pages import Figure, Report

KEPT_FILES = ("*.csv", "*.json", "report.html", "figures/*.svg")
TEXT_COLUMNS = ("id", "variable", "symbol")
SAMPLE_COLUMNS = ["stability", "outlier", "position", "map_x", "map_y"]


class Result:
    """The clusters of a table. Clusters are numbered from 1 by falling size, and samples keep their order and their labels.

    A result holds its files in memory and parses each when it is first asked for. So it can be pickled, and outlives its folder.
    """

    def __init__(self, folder: Path, handover: Handover, *, is_kept: bool) -> None:
        """Take the files of a run folder. Use `load` to open one."""
        if not (folder / "summary.json").is_file():
            raise InputError(f"{folder} is not a finished run: it has no summary.json.")
        paths = [path for pattern in KEPT_FILES for path in folder.glob(pattern)]
        self._files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
        self._samples = handover.samples
        self._variables = handover.variables
        self.folder: Path | None = folder if is_kept else None
        """The run folder, if one was asked for with out."""
        self.summary: dict[str, Any] = json.loads(self._files["summary.json"])
        """The content of summary.json: the model, its settings, the verdict and the warnings."""

    @cached_property
    def labels(self) -> "pd.Series[int]":
        """Each sample's cluster."""
        return self._by_sample("assignments.csv", ["cluster"])["cluster"]

    @cached_property
    def probabilities(self) -> pd.DataFrame:
        """The probability that each sample (a row) belongs to each cluster (a column)."""
        return probabilities_of(self._by_sample("assignments.csv"))

    @cached_property
    def stability(self) -> "pd.Series[float]":
        """How often each sample stays in its cluster when the data are resampled; NaN where that was not measured."""
        if "samples.csv" not in self._files:
            return pd.Series(np.nan, index=self.labels.index, name="stability")
        return self.samples["stability"]

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Each sample's cluster at each nested level, coarse to fine, in columns such as k3. A single model has one level."""
        if "levels.csv" not in self._files:
            return self.labels.to_frame(f"k{self.summary['clusters']}")
        return self._by_sample("levels.csv")

    @cached_property
    def samples(self) -> pd.DataFrame:
        """Each sample's stability, outlier flag, position along a gradient and place on the map; from a file, its annotations too."""
        columns = None if self._samples is None else ["id", *SAMPLE_COLUMNS]
        table = read_table(self._file("samples.csv"), columns, text_from=1 + len(SAMPLE_COLUMNS))
        return _labelled(table.astype({"stability": "float64"}), self._samples)

    @cached_property
    def markers(self) -> pd.DataFrame:
        """For each cluster and variable, the log2 fold change and the AUC against all other samples."""
        markers = read_table(self._file("markers.csv"))
        own = pd.Series(self._own_variables(markers["variable"]).to_numpy())
        # A variable without a symbol has its name in that column too.
        return markers.assign(variable=own, symbol=markers["symbol"].mask(markers["symbol"] == markers["variable"], own.astype("str")))

    @cached_property
    def variables(self) -> pd.DataFrame:
        """The variables that were fitted, with their importance and the model's own columns for each cluster."""
        variables = read_table(self._file("variables.csv"))
        return variables.drop(columns="variable").set_axis(self._own_variables(variables["variable"]))

    @cached_property
    def merges(self) -> pd.DataFrame:
        """The steps of bclust's tree, in which -j is sample j and +j is step j, both counted from 1."""
        return read_table(self._file("merges.csv"))

    @property
    def report(self) -> Report:
        """The report. A notebook shows it, and its save method writes it to a file."""
        return Report(self._file("report.html").decode())

    @property
    def figures(self) -> list[str]:
        """The names of the report's figures."""
        return sorted(Path(name).stem for name in self._files if name.startswith("figures/"))

    def figure(self, name: str) -> Figure:
        """Return one of `figures`. A notebook shows it, and its save method writes it as SVG."""
        if name not in self.figures:
            raise InputError(f"There is no figure {name!r}. This run has: {', '.join(self.figures) or 'none'}.")
        return Figure(self._file(f"figures/{name}.svg").decode())

    def predict(self, x: Any, **options: Any) -> pd.DataFrame:
        """Place new samples, given as raw as the fitted ones were. Variables are matched by name; those of an array by position.

        The result has the columns cluster, probability, p1, p2 and so on, and outlier, which is True where no cluster fits.
        The options are those for reading, such as samples_in, layer and annotations, and batch if the fit removed one.
        """
        with tempfile.TemporaryDirectory(prefix="skerry-") as name:
            scratch = Path(name)
            (scratch / "model.json").write_bytes(self._file("model.json"))
            if is_path(x):
                handover = _handover.of_file(x, scratch, options)
            else:
                handover = _handover.of_data(self._new_data(x, options), scratch, options)
            placed = scratch / "placed.csv"
            _command.run(["predict", str(scratch / "model.json"), *handover.words, "--out", str(placed)], handover.folder)
            return _labelled(read_table(placed.read_bytes()), handover.samples)

    def _new_data(self, x: Any, options: dict[str, Any]) -> Data:
        data = Data.of(x, options.pop("samples_in", None), options.pop("layer", None))
        if not data.is_labelled:
            if self._variables is None:
                raise InputError("This run was read from a file, so the new variables need names. Give a DataFrame.")
            if len(data.variables) != len(self._variables):
                raise InputError(f"The new samples have {len(data.variables)} variables, and the fitted ones had {len(self._variables)}.")
            data.variables = self._variables
        removed = self.summary["settings"]["preparation"].get("batch")
        if removed is not None and removed in data.variables:
            options.setdefault("batch", removed)
        return data

    def __repr__(self) -> str:
        """Say what was found, and whether to trust it."""
        summary = self.summary
        lines = [
            f"Skerry: {summary['model']} on {summary['samples']:,} samples x {summary['variables']:,} variables",
            f"Cluster sizes: {', '.join(map(str, summary['sizes']))}",
        ]
        return "\n".join([*lines, *summary.get("highlights", []), summary.get("verdict", "")])

    def _file(self, name: str) -> bytes:
        if name not in self._files:
            source = {"merges.csv": "skerry.bclust", "report.html": "a fit with report=True"}.get(name, "skerry.cluster")
            raise _command.SkerryError(f"This run has no {name}, which comes from {source}.")
        return self._files[name]

    def _by_sample(self, name: str, columns: list[str] | None = None) -> pd.DataFrame:
        # The ids in the file are slow to parse, and are needed only where the user gave none.
        if columns is not None and self._samples is None:
            columns = ["id", *columns]
        return _labelled(read_table(self._file(name), columns), self._samples)

    def _own_variables(self, names: "pd.Series[str]") -> Labels:
        if self._variables is None:
            return pd.Index(names)
        positions = pd.Index(_names.distinct(self._variables.tolist())).get_indexer(pd.Index(names))
        if (positions < 0).any():
            raise _command.SkerryError(f"The result names a variable that the table does not have: {names[positions < 0].iloc[0]!r}.")
        return self._variables.take(positions)


def load(folder: str | os.PathLike[str]) -> Result:
    """Open a run folder, whether Python, R or the command wrote it. Its ids and names are text."""
    return Result(Path(folder).expanduser().absolute(), Handover([]), is_kept=True)


def probabilities_of(assignments: pd.DataFrame) -> pd.DataFrame:
    """Take the columns p1, p2 and so on, and label them with the clusters' numbers."""
    table = assignments.filter(regex=r"^p\d+$").astype("float64")
    return table.set_axis(pd.RangeIndex(1, table.shape[1] + 1, name="cluster"), axis="columns")


def read_table(content: bytes, columns: list[str] | None = None, text_from: int | None = None) -> pd.DataFrame:
    """Parse one of the program's CSV files, with names as text however much they look like numbers or missing values.

    The columns from the position text_from on are the user's annotations, which are text too.
    """
    header = list(pd.read_csv(io.BytesIO(content), nrows=0).columns)
    text = [*TEXT_COLUMNS, *(header[text_from:] if text_from else [])]
    table = pd.read_csv(
        io.BytesIO(content),
        usecols=columns,
        dtype=dict.fromkeys(text, "str"),
        keep_default_na=False,
        na_values={name: [""] if name in TEXT_COLUMNS else ["", "NA"] for name in header},
    )
    for name in table.columns.intersection(text):
        if table[name].notna().any():
            table[name] = _names.unguarded(table[name])
    return table


def _labelled(table: pd.DataFrame, samples: "Labels | None") -> pd.DataFrame:
    if samples is None:
        return table.set_index("id")
    if len(samples) != len(table):
        raise _command.SkerryError(f"Skerry read {len(table)} of the {len(samples)} samples. Its warnings say what was left out.")
    return table.drop(columns="id", errors="ignore").set_axis(samples)
