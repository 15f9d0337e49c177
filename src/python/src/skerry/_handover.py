"""Decides what the program is given to read: the user's own file, or a table from memory written to a scratch folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from skerry import _command, _names
from skerry._command import InputError
from skerry._data import Data, Labels, is_path, write_columns, write_sheet

LABEL_OPTIONS = ("truth", "batch", "replicates")


@dataclass
class Handover:
    """The arguments that name the data and every option, and the user's labels for what will come back.

    The program takes a label option for a file if there is one of that name. So for a table from memory it runs in the scratch folder,
    where no file of the user's can be mistaken for a column.
    """

    words: list[str]
    folder: Path | None = None
    samples: "Labels | None" = None
    variables: "Labels | None" = None


def of_file(path: Any, scratch: Path, options: dict[str, Any]) -> Handover:
    """Hand over a file or folder. A sample sheet and the types may still come from memory."""
    if isinstance(sheet := options.get("annotations"), pd.DataFrame):
        columns = dict(zip(_names.distinct(sheet.columns), (values for _, values in sheet.items()), strict=True))
        options["annotations"] = scratch / "annotations.csv"
        write_sheet(options["annotations"], [_names.plain(label) for label in sheet.index], columns)
    if isinstance(types := options.get("types"), Mapping):
        options["types"] = scratch / "types.csv"
        write_columns(options["types"], {"variable": types.keys(), "type": types.values()})
    for role in LABEL_OPTIONS:
        if options.get(role) is not None and not is_path(options[role]):
            raise InputError(f"With data in a file, {role} must name a column. Give its values in annotations, indexed by sample id.")
    return Handover([str(Path(path).expanduser().absolute()), *_command.arguments(options)])


def of_data(data: Data, scratch: Path, options: dict[str, Any]) -> Handover:
    """Hand over a table from memory."""
    if options.get("ignore") is not None or options.get("id") is not None:
        raise InputError("ignore and id are for data in a file. Drop the columns, or set the index, before the call.")
    sheet = options.pop("annotations", None)
    if isinstance(sheet, pd.DataFrame):
        data.annotate(sheet)
    elif sheet is not None:
        raise InputError("With data in memory, annotations must be a DataFrame with a row for each sample.")
    for role in LABEL_OPTIONS:
        if options.get(role) is not None:
            options[role] = data.take_labels(role, options[role])
    samples = data.samples if options.get("replicates") is None else data.group_replicates(options["replicates"])
    types = options.pop("types", None) or {}
    if not isinstance(types, Mapping):
        raise InputError("With data in memory, types must be a dict such as {'age': 'count'}.")
    words = data.write(scratch, dict(types))
    return Handover([*words, *_command.arguments(options)], scratch, samples, data.variables)
