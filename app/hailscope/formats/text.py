"""The one place that turns a user's text file into a string, however it was saved."""

import codecs
import json
import re
import unicodedata
from contextlib import suppress
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.limits import check_table_rows

MAX_TEXT_BYTES = 100_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65_536
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_DASHES = str.maketrans("−–‐‑", "----")


def decode_text(data: bytes, name: str) -> str:
    """The text, with ``\\n`` line ends. It may be a file's head: a character cut in two at the end is dropped."""
    check_text_size(len(data), name)
    text = _decoded(data).rstrip("\0")
    if _CONTROL.search(text, 0, _SAMPLE):
        raise HailscopeError(tr("This is not a text file."), tr("Check that it is the file you meant."), file=name)
    text = _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_table_rows(text.count("\n"), name)
    return text


def check_text_size(byte_count: int, name: str) -> None:
    if byte_count > MAX_TEXT_BYTES:
        raise HailscopeError(
            tr("The file holds more than {limit} MB of text.", limit=MAX_TEXT_BYTES // 1_000_000),
            tr("Save the part that you need as a smaller file."),
            file=name,
        )


def parse_json(text: str, name: str) -> Any:
    remedy = tr("Correct the file, or fetch it again.")
    # Each object or list costs some hundred bytes, so their number is limited as rows are.
    check_table_rows(text.count("{") + text.count("["), name)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise HailscopeError(tr("The JSON breaks off at line {line}.", line=error.lineno), remedy, file=name) from error
    except (ValueError, RecursionError) as error:
        raise HailscopeError(tr("The JSON is damaged."), remedy, file=name) from error


def plain(text: str) -> str:
    """Full-width letters, digits and signs, typographic minus signs and odd spaces, as their ASCII forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_DASHES)


def _decoded(data: bytes) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if marked:
        return codecs.getincrementaldecoder(marked)("replace").decode(data)
    lenient = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    if _reads_as_utf8(lenient):
        return lenient
    with suppress(UnicodeDecodeError):
        if _reads_as_chinese(text := codecs.getincrementaldecoder("gb18030")().decode(data)):
            return text
    return data.decode("cp1252", "replace")


def _reads_as_utf8(text: str) -> bool:
    """A stray byte must not turn the rest into nonsense. Other encodings fail on most of what is not ASCII."""
    spoilt = text.count("\ufffd")
    return spoilt * 5 <= len(text) - len(text.encode("ascii", "ignore"))


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators put a zero in every other byte."""
    sample = data[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 10 < len(sample) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _reads_as_chinese(text: str) -> bool:
    """Western text often passes for GBK, but as rare characters ("°C" is 癈) or as one inside a Latin word."""
    runs = re.findall(r"([a-zA-Z]?)([^\x00-\x7f]+)(?=([a-z]?))", text[: 16 * _SAMPLE])
    total = sum(len(run) for _, run, _ in runs)
    common = sum(
        len(run.encode("gb2312", "ignore")) // 2
        for before, run, after in runs
        if len(run) > 1 or not (before and after)
    )
    return common * 2 >= total
