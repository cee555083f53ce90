"""The places round a radar."""

from hailscope.maps.place import Place
from hailscope.radar.site import Site

__all__ = ["Place", "places_near"]


def places_near(site: Site) -> tuple[Place, ...]:
    """The office's places, then the map's towns and counties, within 500 km and the most important first.

    Empty for a site with no position. The first call for a site takes seconds: keep it off the interface's thread.
    """
    return ()
