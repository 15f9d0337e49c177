"""Writes a matrix as the raw arrays that the program reads: see docs/large-files.md."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skerry._command import InputError

# A matrix that must be converted is written in pieces of so many cells, so that it is never in memory twice.
PIECE = 1 << 20


def is_sparse(matrix: Any) -> bool:
    """Tell whether this is one of scipy's sparse matrices or arrays."""
    return hasattr(matrix, "tocsr")


def write(matrix: Any, folder: Path) -> None:
    """Write the cells of a dense or sparse matrix that has its samples in rows."""
    kind = _cell_type(matrix.dtype)
    by_variable = _write_sparse(matrix, kind, folder) if is_sparse(matrix) else _write_dense(matrix, kind, folder)
    description = {
        "samples": int(matrix.shape[0]),
        "variables": int(matrix.shape[1]),
        "storage": "sparse" if is_sparse(matrix) else "dense",
        "order": "by-variable" if by_variable else "by-sample",
        "type": kind,
    }
    (folder / "matrix.json").write_text(json.dumps(description), encoding="utf-8")


def _cell_type(dtype: np.dtype[Any]) -> str:
    if dtype.kind not in "biuf":
        raise InputError(f"A matrix must hold real numbers, and this one holds {dtype}. Give a table with words as a DataFrame.")
    return next((kind for kind in ("int32", "float32") if np.can_cast(dtype, kind)), "float64")


def _write_dense(matrix: NDArray[Any], kind: str, folder: Path) -> bool:
    by_variable = abs(matrix.strides[0]) < abs(matrix.strides[1])
    _write_array(matrix.T if by_variable else matrix, kind, folder / "values.bin")
    return by_variable


def _write_sparse(matrix: Any, kind: str, folder: Path) -> bool:
    packed = matrix if matrix.format == "csc" else matrix.tocsr()
    if not packed.has_canonical_format:
        packed = packed.copy()
        packed.sum_duplicates()
    if packed.nnz > np.iinfo(np.int32).max:
        raise InputError(f"The matrix has {packed.nnz:,} stored cells, and at most {np.iinfo(np.int32).max:,} can be read.")
    _write_array(packed.indptr, "int32", folder / "starts.bin")
    _write_array(packed.indices[: packed.nnz], "int32", folder / "indices.bin")
    _write_array(packed.data[: packed.nnz], kind, folder / "values.bin")
    return bool(packed.format == "csc")


def _write_array(array: NDArray[Any], kind: str, path: Path) -> None:
    little_endian = np.dtype(kind).newbyteorder("<")
    rows = max(1, PIECE // max(1, array[:1].size))
    with path.open("wb") as file:
        for start in range(0, len(array), rows):
            file.write(np.ascontiguousarray(array[start : start + rows], little_endian).data)
