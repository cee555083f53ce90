"""Laying text out in the fixed columns of a terminal."""

import unicodedata
from collections.abc import Container, Iterable, Sequence


def printable(text: str) -> str:
    """Names from files stay text: a control character could move the cursor or forge a line."""
    return "".join("?" if unicodedata.category(letter) == "Cc" else letter for letter in text)


def display_width(text: str) -> int:
    """In terminal columns, of which a Chinese character takes two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def aligned(rows: Iterable[Sequence[str]], *, right: Container[int] = ()) -> list[str]:
    """Lines with their columns padded to one width; those listed in ``right`` are flush right."""
    table = [[printable(text) for text in row] for row in rows]
    widths = [max(map(display_width, column)) for column in zip(*table, strict=True)]

    def padded(index: int, text: str) -> str:
        space = " " * (widths[index] - display_width(text))
        return space + text if index in right else text + space

    return ["  ".join(padded(*item) for item in enumerate(row)).rstrip() for row in table]
