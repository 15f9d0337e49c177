"""Runs the skerry program, and turns what it says into progress, warnings and errors."""

import os
import subprocess
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import skerry_program

USAGE_OR_INPUT = (2, 3)
INTERRUPTED = 130
YES_OR_NO_OPTIONS = ("deviant", "header")
FILE_OPTIONS = ("types", "cluster_priors")


class SkerryError(Exception):
    """Skerry could not do what was asked. The message gives the cause."""


class InputError(SkerryError, ValueError):
    """The data or an option is wrong."""


class SkerryWarning(UserWarning):
    """Something about the data or the fit that deserves a look."""


def arguments(options: Mapping[str, Any]) -> list[str]:
    """Spell keyword arguments as the command's options: top_variables=500 is --top-variables 500."""
    words = []
    for name, given in options.items():
        value = given.item() if isinstance(given, np.generic) else given
        option = "--" + name.replace("_", "-")
        if isinstance(value, bool) and name in YES_OR_NO_OPTIONS:
            words += [option, "yes" if value else "no"]
        elif value is True:
            words.append(option)
        elif value is not None and value is not False:
            words += [option, _spell(name, value)]
    return words


def _spell(name: str, value: Any) -> str:
    if isinstance(value, os.PathLike) or name in FILE_OPTIONS:
        return str(Path(value).expanduser().absolute())
    if isinstance(value, Mapping):
        return ",".join(f"{key}={number}" for key, number in value.items())
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    items = list(value)
    if name != "clusters":
        return ",".join(map(str, items))
    is_pair = len(items) == 2 and not isinstance(value, range)
    if not items or not (is_pair or items == list(range(items[0], items[-1] + 1))):
        raise InputError(f"clusters must be a number, a pair (fewest, most) or a range without gaps, not {value!r}.")
    return f"{items[0]}..{items[-1]}"


def run(words: list[str], folder: Path | None, *, resumable: bool = False) -> None:
    """Run the program in a folder, or in the current one, until it ends or Python is interrupted.

    A resumable run is given time to save a checkpoint. It has a session of its own, because a terminal would otherwise send it a
    second interrupt, which ends it at once.
    """
    with subprocess.Popen(
        [skerry_program.path(), *words],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=resumable,
    ) as process:
        try:
            lines = _follow(process.stderr or [])
            code = process.wait()
        except KeyboardInterrupt as interrupt:
            if resumable:
                process.terminate()
                for line in _follow(process.stderr or []):
                    interrupt.add_note(line.removeprefix("error: "))
            raise
        finally:
            process.kill()
            process.wait()
    _conclude(code, lines)


def _follow(stream: Iterable[str]) -> list[str]:
    """Draw the progress lines over one another, and return all other lines."""
    lines = []
    width = 0
    try:
        for line in stream:
            if not line.startswith("progress: "):
                lines.append(line.rstrip("\n"))
                continue
            bar = line.removeprefix("progress: ").rstrip()
            print("\r" + bar.ljust(width), end="", file=sys.stderr, flush=True)
            width = len(bar)
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)
    return lines


def _conclude(code: int, lines: list[str]) -> None:
    for line in lines:
        # The apostrophes that guard CSV files from spreadsheets are taken off again here, so they need no warning.
        if line.startswith("warning: ") and "leading apostrophe" not in line:
            warnings.warn(line.removeprefix("warning: "), SkerryWarning, stacklevel=_caller_level())
    if code == 0:
        return
    if code == INTERRUPTED:
        raise KeyboardInterrupt
    message = "\n".join(line.removeprefix("error: ") for line in lines if not line.startswith("warning: "))
    if code in USAGE_OR_INPUT:
        raise InputError(message)
    raise SkerryError(message or f"The skerry program was stopped (exit status {code}). It may have run out of memory.")


def _caller_level() -> int:
    """Count the frames up to the user's own code, which is where a warning should point."""
    frame = sys._getframe(1)
    level = 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == "skerry":
        frame = frame.f_back
        level += 1
    return level
