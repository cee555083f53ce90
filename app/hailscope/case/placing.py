"""Which radar of a case a given position is for. One position cannot be that of two radars."""

from dataclasses import replace

from hailscope.base.i18n import tr
from hailscope.formats.sites import locate
from hailscope.radar.site import Site
from hailscope.radar.volume import Volume


class Placing:
    """Any thread may call it."""

    def __init__(self) -> None:
        self._owners: dict[Site, str | None] = {}

    def located(self, volume: Volume, given: Site | None, *, several_radars: bool) -> Volume:
        """Among several radars, the given position serves only the first that has none of its own."""
        if given is None or given.lat is None:
            return locate(volume, override=given)
        code = volume.site.code
        own = locate(volume)
        owner = not own.site.located and self._owners.setdefault(given, code) == code
        if not several_radars:
            return locate(volume, override=given)
        if owner:
            own = locate(volume, override=given)
            note = tr("There are several radars here. The given site was taken to be this one's: check that it is.")
        else:
            note = tr("There are several radars here. The given site was not used for this one.")
        return replace(own, warnings=(*own.warnings, note))
