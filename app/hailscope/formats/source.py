"""What a survey of files finds."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from hailscope.formats.member import Member

LONGEST_VOLUME = timedelta(minutes=15)


@dataclass(frozen=True)
class VolumeSource:
    """The file or files of one volume, not yet read."""

    files: tuple[Member, ...]
    site_code: str | None = None
    time: datetime | None = None
    """In UTC, as the headers give it. The first radial can be minutes later."""

    @property
    def name(self) -> str:
        """The first file's own name."""
        return self.files[0].name

    @property
    def location(self) -> str:
        """The first file's whole path."""
        return self.files[0].location


@dataclass(frozen=True)
class Document:
    """A sounding, an operational product that can be overlaid, or a table of hail reports."""

    kind: Literal["sounding", "product", "reports"]
    member: Member
