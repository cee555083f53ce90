"""Taking in one of the office's files, whichever kind it is."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.archives import is_archive
from hailscope.formats.grids import is_office_file
from hailscope.formats.member import Member
from hailscope.formats.text import decode_text
from hailscope.maps.lines import NO_LINES, joined
from hailscope.maps.own import OwnMap
from hailscope.maps.own_shapes import SHAPEFILE_SIGNATURE, Shapes, read_geojson, read_shapefile
from hailscope.maps.own_table import no_map, read_place_table, tidy_name

MOST_PLACES = 50_000

_SHAPEFILE_PARTS = (".shp", ".dbf", ".prj", ".cpg")
_MAP_SUFFIXES = (".shp", ".geojson", ".json", ".csv", ".xlsx")


def read_own(path: Path) -> OwnMap:
    """A shapefile, GeoJSON, a table of places, or an archive of them."""
    head = Member(path).head()
    if is_archive(head) and not is_office_file(head):
        members = {name: Member(path, (name,)) for name in Member(path).listing().entries if "__MACOSX" not in name}
        chosen = [name for name in members if name.lower().endswith(_MAP_SUFFIXES)]
        # Beside a shapefile, JSON and tables are its metadata.
        chosen = [name for name in chosen if name.lower().endswith(".shp")] or chosen
    else:
        beside = (path.with_suffix(case) for suffix in _SHAPEFILE_PARTS for case in (suffix, suffix.upper()))
        members, chosen = {each.name: Member(each) for each in (path, *beside) if each.exists()}, [path.name]
    found = [_read(name, members) for name in chosen]
    if not found:
        raise no_map(str(path))
    places = list(dict.fromkeys(place for _, places in found for place in places))
    if len(places) > MOST_PLACES:
        raise HailscopeError(
            tr("It names more than {limit} places.", limit=f"{MOST_PLACES:,}"),
            tr("Save the part that you need as a smaller file."),
            file=path,
        )
    return OwnMap(tidy_name(path.name), joined(lines for lines, _ in found), places)


def _read(name: str, members: Mapping[str, Member]) -> Shapes:
    location, suffix = members[name].location, PurePosixPath(name).suffix.lower()
    data = members[name].read()
    if suffix in (".shx", *_SHAPEFILE_PARTS[1:]):
        raise HailscopeError(tr("This is only a part of a shapefile."), tr("Choose the .shp file."), file=location)
    if suffix == ".shp" or data.startswith(SHAPEFILE_SIGNATURE):
        stem = name.lower().removesuffix(suffix)
        parts = {
            part: member.read()
            for other, member in members.items()
            if (part := other.lower().removeprefix(stem)) in _SHAPEFILE_PARTS[1:]
        }
        return read_shapefile({**parts, ".shp": data}, location)
    text = "" if is_office_file(data) else decode_text(data, location)
    if text.lstrip().startswith(("{", "[")):
        return read_geojson(text, location)
    return NO_LINES, read_place_table(data, location)
