"""The report and its figures, as objects that a notebook shows."""

import html
import os
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class _Page:
    text: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file."""
        Path(path).expanduser().write_text(self.text, encoding="utf-8", newline="")


class Report(_Page):
    """The report: one HTML page that needs no other file."""

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        style = "width: 100%; height: 800px; border: 0; background: white"
        page = html.escape(self.text)
        return f'<iframe title="Skerry report" sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{page}"></iframe>'


class Figure(_Page):
    """One figure of the report, as SVG."""

    def _repr_svg_(self) -> str:
        return self.text
