"""The user's own files: where they live, and how they are written so that a crash loses nothing."""

import json
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr


def home_folder() -> Path:
    """The folder of settings, sites, profiles and logs; ``HAILSCOPE_HOME`` moves it. It may not exist yet."""
    if chosen := os.environ.get("HAILSCOPE_HOME"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_data_path("hailscope", appauthor=False)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write, and move it onto ``path`` only once it is whole and on the disk."""
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_atomically(path: Path, content: bytes | str) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def write_document(path: Path, kind: str, version: int, body: Mapping[str, Any]) -> None:
    """Store a JSON document that says what it is and which version of that format it follows."""
    document = {"format": kind, "version": version, **body}
    try:
        content = json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False).encode()
    except UnicodeEncodeError:
        # A GBK file name on Linux is not Unicode. JSON's escapes can hold it.
        content = json.dumps(document, indent=1, allow_nan=False).encode()
    write_atomically(path, content + b"\n")


def read_document(path: Path, kind: str, newest_version: int) -> dict[str, Any]:
    """Read what `write_document` stored. The caller migrates older versions; newer ones are refused."""
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise unreadable(path, error) from error
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != kind or type(document.get("version")) is not int:
        raise damaged_document(path, kind)
    if document["version"] > newest_version:
        raise HailscopeError(tr("A newer Hailscope saved this file."), tr("Upgrade Hailscope to open it."), file=path)
    return document


def damaged_document(path: Path, kind: str) -> HailscopeError:
    return HailscopeError(
        tr("The file is damaged, or is not a {kind} file.", kind=kind),
        tr("Restore it from a copy, or move it away to start afresh."),
        file=path,
    )


def unreadable(path: Path | str, error: OSError) -> HailscopeError:
    """The refusal for a file that the system will not hand over."""
    if isinstance(error, FileNotFoundError):
        return HailscopeError(tr("There is no such file or folder."), tr("Check the path."), file=path)
    return HailscopeError(
        tr("The file could not be read ({reason}).", reason=error.strerror or error),
        tr("Check the path and its permissions."),
        file=path,
    )


def unwritable(path: Path, error: OSError) -> HailscopeError:
    return HailscopeError(
        tr("The file could not be written ({reason}).", reason=error.strerror or error),
        tr("Check the folder's permissions and free space, or choose another place."),
        file=path,
    )
