"""Calling Py-ART and xradar: quietly, and with their failures turned into ours."""

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr

_ONE_AT_A_TIME = threading.RLock()
"""Warning filters belong to the process, so two threads must not save and restore them at once."""


@contextmanager
def quietly() -> Iterator[None]:
    """Import and call the libraries in here: no banner and no warnings reach the terminal."""
    os.environ.setdefault("PYART_QUIET", "1")
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@contextmanager
def _refusing(cause: str, remedy: str, name: str | None) -> Iterator[None]:
    """On bad input the libraries raise every kind of exception; each becomes a refusal."""
    try:
        with quietly():
            yield
    except (HailscopeError, ImportError):
        raise
    except Exception as error:
        raise HailscopeError(cause, remedy, file=name) from error


def decoding(label: str, name: str) -> AbstractContextManager[None]:
    """As `quietly`, for a file."""
    cause = tr("This {format} file cannot be decoded.", format=label)
    return _refusing(cause, tr("It may be cut short or damaged: fetch it again, or export it as ODIM_H5."), name)


def converting(kind: str) -> AbstractContextManager[None]:
    """As `quietly`, for an object."""
    remedy = tr("Pass a {kind} whose sweeps have angles, ranges and times.", kind=kind)
    return _refusing(tr("The object cannot be converted to a volume."), remedy, None)
