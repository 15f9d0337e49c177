"""Errors, warnings, progress and interrupts."""

import io
import os
import signal
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skerry

ENDLESS = {"factors": 2, "chains": 1, "sweeps": 20_000_000, "report": False}


class Impatient(io.StringIO):
    """A screen at which someone presses Ctrl-C on seeing that the sampler has started."""

    pressed = False

    def write(self, text: str) -> int:
        if " left" in text and not self.pressed:
            self.pressed = True
            os.kill(os.getpid(), signal.SIGINT)
        return super().write(text)


def test_skerrys_message_is_an_ordinary_error(study: pd.DataFrame) -> None:
    with pytest.raises(ValueError, match="--no-such-option"):
        skerry.cluster(study, no_such_option=3)
    with pytest.raises(skerry.SkerryError, match=r"(?i)infinit"):
        skerry.cluster(study.assign(gene3=np.inf))
    with pytest.raises(skerry.InputError, match="two dimensions"):
        skerry.cluster([1, 2, 3])


def test_skerrys_warning_points_at_the_users_line(study: pd.DataFrame) -> None:
    with pytest.warns(skerry.SkerryWarning) as caught:
        skerry.bclust(study.assign(**{"flat-gene": 1.0}), 3, report=False)
    assert [warning.filename for warning in caught if "flat-gene" in str(warning.message)] == [__file__]


@pytest.mark.parametrize("is_kept", [False, True])
def test_an_interrupt_stops_the_program(is_kept: bool, study: pd.DataFrame, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sys, "stderr", Impatient())
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as interrupt:
        skerry.gaussian(study, 3, out=tmp_path / "run" if is_kept else None, **ENDLESS)
    signal.signal(signal.SIGINT, earlier)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    assert [path.name for path in tmp_path.iterdir()] == (["run"] if is_kept else [])
    assert ("skerry resume" in str(getattr(interrupt.value, "__notes__", ""))) == is_kept
