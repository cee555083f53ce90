"""How much a file may claim. The limits lie well above real files and keep a refusal within 1 GB of memory."""

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr

MAX_UNPACKED_BYTES = 400_000_000
MAX_NESTING = 4
"""Layers of compression and archives round one file."""
MAX_ARCHIVE_MEMBERS = 20_000
MAX_COMPRESSED_BLOCKS = 50_000
MAX_SWEEPS = 200
MAX_RADIALS = 10_000
"""In one sweep."""
MAX_TOTAL_RADIALS = 400_000
MAX_GATES = 20_000
"""In one radial."""
MAX_TOTAL_GATES = 400_000_000
"""In one volume, over all sweeps and moments."""
MAX_TABLE_ROWS = 1_000_000


def check_unpacked_size(byte_count: int, name: str) -> None:
    if byte_count > MAX_UNPACKED_BYTES:
        raise _refusal(mark("The file unpacks to more than {limit} MB."), MAX_UNPACKED_BYTES // 1_000_000, name)


def check_nesting(depth: int, name: str) -> None:
    if depth > MAX_NESTING:
        raise _refusal(mark("The file is packed more than {limit} layers deep."), MAX_NESTING, name)


def check_archive_members(count: int, name: str) -> None:
    if count > MAX_ARCHIVE_MEMBERS:
        raise _refusal(mark("The archive holds more than {limit} files."), MAX_ARCHIVE_MEMBERS, name)


def check_compressed_blocks(count: int, name: str) -> None:
    if count > MAX_COMPRESSED_BLOCKS:
        raise _refusal(mark("The file holds more than {limit} compressed blocks."), MAX_COMPRESSED_BLOCKS, name)


def check_sweeps(count: int, name: str) -> None:
    if count > MAX_SWEEPS:
        raise _refusal(mark("The file claims more than {limit} sweeps."), MAX_SWEEPS, name)


def check_radials(count: int, name: str) -> None:
    if count > MAX_RADIALS:
        raise _refusal(mark("The file claims more than {limit} radials in a sweep."), MAX_RADIALS, name)


def check_total_radials(count: int, name: str) -> None:
    if count > MAX_TOTAL_RADIALS:
        raise _refusal(mark("The file claims more than {limit} radials in all."), MAX_TOTAL_RADIALS, name)


def check_gates(count: int, name: str) -> None:
    if count > MAX_GATES:
        raise _refusal(mark("The file claims more than {limit} gates in a radial."), MAX_GATES, name)


def check_total_gates(count: int, name: str) -> None:
    if count > MAX_TOTAL_GATES:
        raise _refusal(mark("The file claims more than {limit} gates in all."), MAX_TOTAL_GATES, name)


def check_table_rows(count: int, name: str) -> None:
    if count > MAX_TABLE_ROWS:
        raise _refusal(mark("The table has more than {limit} rows."), MAX_TABLE_ROWS, name)


def _refusal(cause: str, limit: int, name: str) -> HailscopeError:
    remedy = tr("It is probably damaged: fetch it again. If it holds many files, unpack or split it first.")
    return HailscopeError(tr(cause, limit=f"{limit:,}"), remedy, file=name)
