"""Writing to whatever console there is. Results go to standard output, and everything else to standard error."""

import codecs
import io
import os
import sys
from collections.abc import Iterable

from hailscope.base.i18n import LANGUAGES, current_language, tr
from hailscope.export.terminal import printable

_PLAIN = {"≥": ">=", "−": "-", "–": "-", "—": "-", "²": "2", "°": "", "“": '"', "”": '"', "…": "...", "×": "x"}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    """Stand-ins for the signs that a console lacks. A lost ``≥`` or minus would change the meaning."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN.get(sign, f"\\u{ord(sign):04x}") for sign in lacking), error.end


def prepare_streams() -> None:
    """Make sure that no text can fail to print. A stream that cannot hold the language at all becomes UTF-8."""
    codecs.register_error("hailscope-plain", _plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            name = LANGUAGES[current_language()]
            holds = name.encode(stream.encoding, "ignore").decode(stream.encoding) == name
            stream.reconfigure(encoding=stream.encoding if holds else "utf-8", errors="hailscope-plain")


def output_is_utf8() -> bool:
    return codecs.lookup(getattr(sys.stdout, "encoding", None) or "utf-8").name == "utf-8"


def write(pieces: Iterable[str]) -> None:
    """Each piece is shown as soon as it is ready."""
    for piece in pieces:
        print(piece, end="", flush=True)


def write_csv(pieces: Iterable[str]) -> None:
    """Always UTF-8, with the byte-order mark that Excel needs when the text is not English."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="hailscope-plain", newline="")
    write([] if current_language() == "en" else ["\ufeff"])
    write(pieces)


def unexpected(error: Exception) -> str:
    """Words for a fault of our own, in place of its traceback. ``HAILSCOPE_DEBUG`` lets the traceback through."""
    if os.environ.get("HAILSCOPE_DEBUG"):
        raise error
    return tr("Hailscope had to stop ({reason}). Set HAILSCOPE_DEBUG=1 to see where.", reason=repr(error))


def say(message: str) -> None:
    """One line on standard error."""
    if sys.stderr:
        print(printable(message), file=sys.stderr, flush=True)
