"""The spelling of names on their way to the program and back.

The program needs names that are distinct, trimmed and on one line. The user's own labels never make the trip: samples are matched by
position, and variables by the spelling that was sent.
"""

import re
from collections.abc import Iterable

import pandas as pd

# What the program reads as a missing value, in upper case.
MISSING_WORDS = frozenset({"NA", "NAN", "N/A", "NULL", "?", "#N/A", "<NA>", "-NAN"})

# Names that make the program take the last row of a CSV file for a row of totals.
TOTAL_WORDS = frozenset(word + colon for word in ("TOTAL", "TOTALS", "GRAND TOTAL", "SUM", "MEAN", "AVERAGE") for colon in ("", ":"))

_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ufeff\u200b]+")
_GUARD = re.compile(r"^'(?='*[=+@-])")


def plain(label: object) -> str:
    """Spell a label so that the program reads it unchanged."""
    text = "_".join(map(str, label)) if isinstance(label, tuple) else str(label)
    if not text.isprintable() or "  " in text:
        text = _BLANKS.sub(" ", text)
    return text.replace('"', "'").strip()


def distinct(labels: Iterable[object], reserved: frozenset[str] = frozenset()) -> list[str]:
    """Spell each label plainly, with _2, _3 and so on after a repeat or a reserved word, as the program itself does."""
    names = [str(label) if isinstance(label, int) else plain(label) or "unnamed" for label in labels]
    taken = set(names)
    if len(taken) == len(names) and not reserved:
        return names
    suffixes: dict[str, int] = {}
    for position, name in enumerate(names):
        is_first = name not in suffixes
        suffixes.setdefault(name, 1)
        if is_first and name.upper() not in reserved:
            continue
        while names[position] in taken:
            suffixes[name] += 1
            names[position] = f"{name}_{suffixes[name]}"
        taken.add(names[position])
    return names


def unguarded(texts: "pd.Series[str]") -> "pd.Series[str]":
    """Take off the apostrophe that the program's CSV files put before text that a spreadsheet would run."""
    guarded = texts.str.startswith("'", na=False)
    return texts.mask(guarded, texts[guarded].str.replace(_GUARD, "", regex=True)) if guarded.any() else texts
