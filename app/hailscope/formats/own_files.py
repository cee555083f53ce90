"""Files that Hailscope writes itself. They often lie among the volumes, and are then no bad input."""

from hailscope.base.errors import HailscopeError

CASE_SUFFIX, LESSON_SUFFIX = ".hailcase", ".haillesson"
CELLS_START, TRUTH_START, MATCHED_START = "radar,time,id,", "time,x_km,y_km,", "case,radar,"
_PARQUET_START = "PAR1"


class OwnFile(HailscopeError):
    """The refusal of such a file, for when it is all that was given."""


def is_own_file(head: bytes, name: str) -> bool:
    text = head[:64].decode("utf-8-sig", "replace")
    starts = CELLS_START, TRUTH_START, MATCHED_START, _PARQUET_START
    return text.startswith(starts) or name.lower().endswith((CASE_SUFFIX, LESSON_SUFFIX))
