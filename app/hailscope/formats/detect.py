"""The one detector: which reader a file belongs to, by its content."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import level3, odim
from hailscope.formats.cinrad import readers as cinrad
from hailscope.formats.foreign import readers as foreign
from hailscope.formats.nexrad import level2
from hailscope.formats.reader import CONTAINER_SIGNATURES, Reader

# CINRAD comes last, since its oldest layouts have no signature.
READERS: tuple[Reader, ...] = (level2.READER, *odim.READERS, *foreign.READERS, *level3.READERS, *cinrad.READERS)


def reader_for(head: bytes, whole: Callable[[], bytes]) -> Reader | None:
    """``whole`` is called only for HDF5 and netCDF."""
    if head.startswith(CONTAINER_SIGNATURES):
        content = whole()
        return next((reader for reader in READERS if reader.needs_whole and reader.recognises(content)), None)
    return next((reader for reader in READERS if reader.recognises(head)), None)


def unrecognised(head: bytes, name: str) -> HailscopeError:
    if not head:
        return HailscopeError(
            tr("The file is empty."), tr("Fetch the file again, or wait until it is fully written."), file=name
        )
    if head.startswith((b"Rar!", b"7z\xbc\xaf", b"\xfd7zXZ", b"\x1f\x9d", b"\x28\xb5\x2f\xfd")):
        return HailscopeError(
            tr("The file is packed with RAR, 7-Zip, xz, zstd or compress."),
            tr("Unpack it first, and open the files."),
            file=name,
        )
    if head.startswith(CONTAINER_SIGNATURES):
        return HailscopeError(
            tr("This HDF5 or netCDF file is damaged, or holds no radar sweeps."),
            tr("Open polar data (ODIM, CfRadial or GAMIC), not a grid. If it is that, fetch it again."),
            file=name,
        )
    return HailscopeError(
        tr("This is not radar base data, a sounding or a radar product that Hailscope knows."),
        tr("Open base data: CINRAD, NEXRAD Level II, ODIM, CfRadial, IRIS, Rainbow, GAMIC or UF."),
        file=name,
    )


@contextmanager
def refusing(name: str) -> Iterator[None]:
    """Whatever a decoder raises on a file leaves as a refusal that names the file."""
    try:
        yield
    except HailscopeError as error:
        error.file = name
        raise
    except Exception as error:
        raise HailscopeError(
            tr("The file could not be decoded ({reason}).", reason=f"{type(error).__name__}: {error}"[:200]),
            tr("It is cut short or damaged: wait until it is fully written, or fetch it again."),
            file=name,
        ) from error
