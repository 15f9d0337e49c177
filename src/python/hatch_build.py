"""Puts the self-contained skerry program into the wheel."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROGRAM = "skerry.exe" if sys.platform == "win32" else "skerry"


class ProgramHook(BuildHookInterface[Any]):
    """Takes the program that SKERRY_COMMAND names, or else publishes one from the checkout."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Add the program, and mark the wheel as one for this platform and any Python."""
        if version == "editable":
            return
        self.scratch = tempfile.TemporaryDirectory(prefix="skerry-wheel-")
        program = Path(self.scratch.name, PROGRAM)
        if given := os.environ.get("SKERRY_COMMAND"):
            shutil.copy(given, program)
        else:
            publish(Path(self.root).parent / "Skerry.Cli", program.parent)
        if subprocess.run([program, "--version"], capture_output=True, check=False).returncode != 0:
            raise RuntimeError(f"{given or program} does not run on its own. Publish it with -p:Standalone=true: see docs/install.md.")
        build_data["force_include"][str(program)] = f"skerry_program/{PROGRAM}"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove the copy of the program."""
        if version != "editable":
            self.scratch.cleanup()


def publish(project: Path, folder: Path) -> None:
    """Build the self-contained program into a folder."""
    dotnet = shutil.which("dotnet")
    if dotnet is None or not project.is_dir():
        raise RuntimeError("Building the wheel needs a whole checkout and the .NET 10 SDK, or a self-contained skerry in SKERRY_COMMAND.")
    options = ["-p:Standalone=true", "-p:RunAnalyzers=false", "--disable-build-servers", "--output", str(folder)]
    subprocess.run([dotnet, "publish", str(project), *options], cwd=project, check=True)


def platform_tag() -> str:
    """Name the platforms that the program runs on. The .NET 10 runtime needs glibc 2.27."""
    if platform.libc_ver()[0] == "glibc":
        return f"manylinux_2_27_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")
