"""From files to a volume."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats import limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.compression import Content
from hailscope.formats.detect import reader_for, refusing, unrecognised
from hailscope.formats.joining import join
from hailscope.formats.member import Member
from hailscope.formats.nexrad import level2
from hailscope.formats.official.read import product_refusal
from hailscope.formats.reader import HEAD_BYTES, Listener
from hailscope.formats.sites import locate
from hailscope.formats.source import Document, VolumeSource
from hailscope.formats.survey import survey
from hailscope.radar.site import Site
from hailscope.radar.volume import Volume

PathLike = str | os.PathLike[str]

_UNPACKING_SHARE = 0.9
"""Of the time that a compressed file takes to open."""


def open_volume(paths: PathLike | Iterable[PathLike], *, site: Site | None = None) -> Volume:
    """Open one radar volume: a file, or the files, folder or archive that hold its sweeps.

    The format is known by content. ``site`` overrides the file's own position. Where neither the file, the remembered
    sites nor the NEXRAD table has one, ``volume.site.located`` is false. Raises `HailscopeError` if there is no
    volume, or more than one. ``volume.complete`` and ``volume.warnings`` tell of damage.
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    found = list(survey(given))
    sources = [finding for finding in found if isinstance(finding, VolumeSource)]
    errors = [finding for finding in found if isinstance(finding, HailscopeError)]
    if len(sources) > 1:
        raise HailscopeError(
            tr("There are {count} volumes here, not one.", count=len(sources)),
            tr("Give the file or files of one volume."),
            file=os.fspath(given[0]),
        )
    if not sources:
        if not found:
            raise HailscopeError(tr("No file was given."), tr("Give the file or files of one volume."))
        raise errors[0] if errors else not_a_volume(next(each for each in found if isinstance(each, Document)))
    return locate(read_volume(sources[0]), override=site)


def not_a_volume(document: Document) -> HailscopeError:
    """The refusal for a sounding, a product or a report table that was given where a volume is needed."""
    member = document.member
    if document.kind == "product":
        return product_refusal(member.head(), member.location)
    if document.kind == "reports":
        return HailscopeError(
            tr("This is a table of hail reports, not a radar volume."),
            tr("Open it in the window together with base data, or give it to “hailscope verify”."),
            file=member.location,
        )
    return HailscopeError(
        tr("This is a sounding, not a radar volume."),
        tr("Open it together with base data, or name it with --sounding."),
        file=member.location,
    )


def read_volume(source: VolumeSource, listener: Listener | None = None) -> Volume:
    """Decode a source. The site is only what the files say: see `locate`. The volume's name is the source's location.

    Raises only `HailscopeError`, or what the listener raises.
    """
    try:
        return _read_source(source, _shielded(listener or Listener(), source.location))
    except _FromListener as carrier:
        raise carrier.error from None


class _FromListener(BaseException):
    """Carries a listener's exception, such as a cancellation, past the handlers meant for damaged files."""

    def __init__(self, error: Exception) -> None:
        self.error = error


@contextmanager
def _carried() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise _FromListener(error) from None


def _shielded(listener: Listener, name: str) -> Listener:
    def preview(volume: Volume) -> None:
        if listener.preview:
            listener.preview(replace(volume, name=name))

    return Listener(_carried()(listener.progress), _carried()(preview) if listener.preview else None)


def _read_source(source: VolumeSource, listener: Listener) -> Volume:
    if len(source.files) == 1:
        volume = _read_file(source.files[0], listener)
    elif _holds_chunks(source):
        volume = _read_chunks(source, listener)
    else:
        volume = _read_parts(source, listener)
    listener.progress(1.0)
    return replace(volume, name=source.location)


def _share(progress: Callable[[float], None], start: float, end: float) -> Callable[[float], None]:
    return lambda fraction: progress(start + (end - start) * fraction)


def _read_file(member: Member, listener: Listener) -> Volume:
    done = 0.0

    def unpacking(fraction: float) -> None:
        nonlocal done
        done = max(done, _UNPACKING_SHARE * fraction)
        listener.progress(done)

    with refusing(member.location):
        content = member.unpack(unpacking)
    return _decode(content, member, replace(listener, progress=_share(listener.progress, done, 1)))


def _decode(content: Content, member: Member, listener: Listener) -> Volume:
    head = content.data[:HEAD_BYTES]
    with refusing(member.location):
        reader = reader_for(head, lambda: content.data)
        if reader is None:
            raise unrecognised(head, member.location)
        volume = replace(reader.read(content.data, member.name, listener), name=member.location)
    if content.whole:
        return volume
    return _incomplete(volume, tr("The compressed data breaks off. What came before the break was read."))


def _incomplete(volume: Volume, warning: str) -> Volume:
    portion = volume.portion and replace(volume.portion, sound=False, warnings=(*volume.portion.warnings, warning))
    return replace(volume, complete=False, warnings=(*volume.warnings, warning), portion=portion)


def _holds_chunks(source: VolumeSource) -> bool:
    for member in source.files:
        with suppress(HailscopeError):
            return level2.READER.recognises(member.head())
    return False


def _read_chunks(source: VolumeSource, listener: Listener) -> Volume:
    """A chunk that cannot be read is simply absent, and the decoder then says which radials are."""
    feed = io.BytesIO()
    for member in source.files:
        with suppress(HailscopeError):
            feed.write(member.read())
        limits.check_unpacked_size(feed.tell(), source.location)
    return _decode(Content(feed.getvalue()), source.files[0], listener)


def _read_parts(source: VolumeSource, listener: Listener) -> Volume:
    parts: list[Volume] = []
    errors: list[HailscopeError] = []
    total = Assembly(source.location)
    step = 1 / len(source.files)
    for index, member in enumerate(source.files):
        try:
            part = _read_file(member, Listener(_share(listener.progress, index * step, (index + 1) * step)))
        except HailscopeError as error:
            errors.append(error)
            continue
        parts.append(part)
        limits.check_unpacked_size(sum(each.memory_bytes for each in parts), source.location)
        for moment in (moment for sweep in part.sweeps for moment in sweep.moments.values()):
            total.reserve(len(moment.azimuth_deg), moment.gate_count)
    if not parts:
        raise errors[0]
    volume = join(parts)
    for failure in errors:
        volume = _incomplete(volume, tr("One of the volume's files was left out. {reason}", reason=failure))
    return volume
