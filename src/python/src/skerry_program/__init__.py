"""Holds the skerry program. It stands apart from the skerry package so that the command starts without loading pandas."""

import os
import subprocess
import sys
from pathlib import Path


def path() -> Path:
    """Return the program that SKERRY_COMMAND names, or else the one that came in the wheel."""
    bundled = Path(__file__).with_name("skerry.exe" if sys.platform == "win32" else "skerry")
    program = Path(os.environ.get("SKERRY_COMMAND") or bundled).absolute()
    if not program.is_file():
        raise FileNotFoundError(f"The skerry program is not at {program}. Install the wheel, or set SKERRY_COMMAND to the program's path.")
    return program


def main() -> None:
    """Hand the process over to the program."""
    command = [str(path()), *sys.argv[1:]]
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
