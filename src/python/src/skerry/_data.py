"""The user's table in whichever form it came, and the files that hand it to the program."""

import csv
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from skerry import _matrix, _names
from skerry._command import InputError

Labels: TypeAlias = "pd.Index[Any]"

SYMBOL_COLUMNS = ("symbol", "gene_symbols", "gene_symbol", "feature_name", "gene_name", "gene_names", "hgnc_symbol", "mgi_symbol")


def is_path(x: Any) -> bool:
    """Tell whether this names a file or folder for the program to read by itself."""
    return isinstance(x, str | os.PathLike)


def is_anndata(x: Any) -> bool:
    """Tell whether this is an AnnData, without importing that package."""
    return hasattr(x, "obs_names") and hasattr(x, "layers")


@dataclass
class Data:
    """A table with its samples in rows. The cells are a DataFrame, an array or a sparse matrix."""

    cells: Any
    samples: Labels
    variables: Labels
    symbols: "pd.Series[Any] | None" = None
    annotations: "dict[str, pd.Series[Any]]" = field(default_factory=dict)
    is_labelled: bool = True

    @staticmethod
    def of(x: Any, samples_in: str | None = None, layer: str | None = None) -> "Data":
        """Take a DataFrame, an AnnData, a sparse matrix or anything that numpy makes a matrix of."""
        if samples_in not in (None, "rows", "columns"):
            raise InputError(f"samples_in must be 'rows' or 'columns', not {samples_in!r}.")
        if is_anndata(x):
            return Data._of_anndata(x.T if samples_in == "columns" else x, layer)
        if layer is not None:
            raise InputError("layer names a matrix of an AnnData, and this is not one.")
        if isinstance(x, pd.DataFrame):
            frame = x.T if samples_in == "columns" else x
            frame = frame.infer_objects() if _has_words(frame) else frame
            return Data(frame, frame.index, frame.columns)
        if hasattr(x, "to_pandas") and hasattr(x, "columns"):
            return Data.of(x.to_pandas(), samples_in)
        matrix = x if _matrix.is_sparse(x) else _dense(x)
        if matrix.ndim != 2:
            raise InputError(f"The data must have two dimensions, samples and variables, and these have {matrix.ndim}.")
        matrix = matrix.T if samples_in == "columns" else matrix
        return Data(matrix, pd.RangeIndex(matrix.shape[0]), pd.RangeIndex(matrix.shape[1]), is_labelled=False)

    @staticmethod
    def _of_anndata(adata: Any, layer: str | None) -> "Data":
        if layer is not None and layer not in adata.layers:
            raise InputError(f"There is no layer {layer!r}. The layers are: {', '.join(filter(None, adata.layers)) or 'none'}.")
        matrix = adata.X if layer is None else adata.layers[layer]
        if matrix is None:
            raise InputError("The AnnData has no X. Name one of its layers with layer=.")
        matrix = matrix.to_memory() if hasattr(matrix, "to_memory") else matrix
        symbols = next((adata.var[name] for name in adata.var if str(name).lower() in SYMBOL_COLUMNS), None)
        data = Data(matrix if _matrix.is_sparse(matrix) else _dense(matrix), adata.obs_names, adata.var_names, symbols)
        data.annotate(adata.obs)
        return data

    def annotate(self, sheet: pd.DataFrame) -> None:
        """Add each column of a sample sheet as an annotation."""
        sheet = self._indexed_by_id(sheet)
        for name, (_, values) in zip(_names.distinct(sheet.columns), self._aligned(sheet, "annotations").items(), strict=True):
            self.annotations[name] = values

    def take_labels(self, role: str, given: Any) -> str:
        """Make an annotation of a column's name, or of a value for each sample, and return what the program knows it by."""
        if not isinstance(given, str):
            is_indexed = isinstance(given, pd.Series)
            values = self._aligned(given.to_frame(), role) if is_indexed else self._in_order(pd.Series(list(given)).to_frame(), role)
            self.annotations[role] = values.iloc[:, 0]
            return role
        name = _names.plain(given)
        if isinstance(self.cells, pd.DataFrame) and given in self.variables:
            self.annotations.setdefault(name, self.cells.loc[:, self.variables == given].iloc[:, 0].reset_index(drop=True))
            self.cells = self.cells.drop(columns=given)
            self.variables = self.cells.columns
        return name

    def group_replicates(self, name: str) -> Labels:
        """Keep the groups of an annotation apart however they are spelt, and return the label of each row of the result."""
        if name not in self.annotations:
            raise InputError(f"There is no column or annotation {name!r} to take replicates from.")
        groups = self.annotations[name].astype(object)
        kinds = groups.dropna().unique()
        self.annotations[name] = groups.map(dict(zip(kinds, _names.distinct(kinds, _names.MISSING_WORDS), strict=True)))
        labels = groups.where(groups.notna(), pd.Series(list(self.samples), dtype=object))
        individuals: Labels = pd.Index(list(labels[groups.isna() | ~groups.duplicated()]), name=name)
        return individuals

    def _indexed_by_id(self, sheet: pd.DataFrame) -> pd.DataFrame:
        """Give a sheet that has only row numbers the first column of words that names samples as its index, if there is one."""
        if self.is_labelled and sheet.index.equals(pd.RangeIndex(len(sheet))):
            for name, values in sheet.items():
                if values.dtype.kind == "O" and values.isin(self.samples).any():
                    return sheet.set_index(name)
        return sheet

    def _aligned(self, sheet: pd.DataFrame, what: str) -> pd.DataFrame:
        """Order a sheet as the samples are: by its index, unless either side has only row numbers."""
        is_numbered = sheet.index.equals(pd.RangeIndex(len(sheet))) and not pd.api.types.is_integer_dtype(self.samples)
        if is_numbered or not self.is_labelled or sheet.index.equals(self.samples):
            return self._in_order(sheet, what)
        if not sheet.index.is_unique:
            raise InputError(f"The index of {what} has repeats, so it cannot be matched to the samples.")
        if len(absent := self.samples[~self.samples.isin(sheet.index)]) > 0:
            raise InputError(f"The index of {what} lacks {len(absent)} of the samples, such as {absent[0]!r}.")
        return sheet.reindex(self.samples).reset_index(drop=True)

    def _in_order(self, sheet: pd.DataFrame, what: str) -> pd.DataFrame:
        if len(sheet) != len(self.samples):
            raise InputError(f"{what} has {len(sheet)} values for {len(self.samples)} samples.")
        return sheet.reset_index(drop=True)

    def write(self, folder: Path, types: dict[Any, str]) -> list[str]:
        """Write the table into a folder, and return the arguments that make a program running there read it."""
        if 0 in self.cells.shape:
            raise InputError(f"The table is empty: it has {self.cells.shape[0]} samples and {self.cells.shape[1]} variables.")
        is_mixed = isinstance(self.cells, pd.DataFrame) and _has_words(self.cells)
        ids = _names.distinct(self.samples.tolist(), _names.TOTAL_WORDS if is_mixed else frozenset())
        names = _names.distinct(self.variables.tolist())
        words = self._write_mixed(folder, ids, names) if is_mixed else self._write_numbers(folder / "data", ids, names)
        if is_mixed:
            declared = [label for label, dtype in self.cells.dtypes.items() if isinstance(dtype, pd.CategoricalDtype)]
            types = dict.fromkeys(declared, "categorical") | types
        if types:
            spelling = dict(zip(self.variables, names, strict=True))
            write_columns(folder / "types.csv", {"variable": [spelling.get(label, label) for label in types], "type": types.values()})
            words += ["--types", "types.csv"]
        return words

    def _write_numbers(self, folder: Path, ids: list[str], names: list[str]) -> list[str]:
        folder.mkdir()
        _matrix.write(_numbers(self.cells) if isinstance(self.cells, pd.DataFrame) else self.cells, folder)
        write_sheet(folder / "samples.csv", ids, self.annotations)
        write_columns(folder / "variables.csv", {"variable": names} | ({} if self.symbols is None else {"symbol": _words(self.symbols)}))
        return [folder.name]

    def _write_mixed(self, folder: Path, ids: list[str], names: list[str]) -> list[str]:
        columns = {name: _words(values) for name, (_, values) in zip(names, self.cells.items(), strict=True)}
        write_columns(folder / "data.csv", {"": ids} | columns)
        words = ["data.csv", "--samples-in", "rows", "--header", "yes", "--decimal", "point"]
        if self.annotations:
            write_sheet(folder / "samples.csv", ids, self.annotations)
            words += ["--annotations", "samples.csv"]
        return words


def write_sheet(path: Path, ids: list[str], annotations: "dict[str, pd.Series[Any]]") -> None:
    """Write a sample sheet, with the ids under a heading that no annotation has."""
    heading = _names.distinct([*annotations, "sample_id"])[-1]
    write_columns(path, {heading: ids} | {name: _words(values) for name, values in annotations.items()})


def write_columns(path: Path, columns: dict[str, Any]) -> None:
    """Write columns of equal length as CSV."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*columns.values(), strict=True))


def _words(values: "pd.Series[Any]") -> list[str]:
    """Spell each distinct value once. A missing one has the code -1, and so takes the empty word at the end."""
    codes, kinds = pd.factorize(values)
    spell = repr if values.dtype.kind in "iuf" else _names.plain
    words: list[str] = np.array([*map(spell, kinds.tolist()), ""], dtype=object)[codes].tolist()
    return words


def _has_words(frame: pd.DataFrame) -> bool:
    return any(dtype.kind not in "biuf" for dtype in set(frame.dtypes))


def _numbers(frame: pd.DataFrame) -> Any:
    dtypes = set(frame.dtypes)
    if len(dtypes) == 1 and isinstance(dtypes.pop(), np.dtype):
        return frame.to_numpy()
    return frame.astype("float64").to_numpy()


def _dense(x: Any) -> Any:
    if isinstance(x, np.ma.MaskedArray):
        return np.ma.filled(x.astype("float64"), np.nan)
    matrix = np.asarray(x)
    try:
        return matrix.astype("float64") if matrix.dtype == object else matrix
    except (TypeError, ValueError) as failure:
        raise InputError(f"A matrix must hold real numbers: {failure}. Give a table with words as a DataFrame.") from None
