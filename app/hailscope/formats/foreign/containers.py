"""CfRadial 1, CfRadial 2 and GAMIC: netCDF and HDF5 files that xradar decodes.

CfRadial 1 in netCDF-4 and GAMIC were checked on real files; CfRadial 2 and netCDF-3 only on made-up ones.
"""

import io
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from hailscope.formats import hdf5, limits
from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign import metadata, radars, table, trees
from hailscope.formats.foreign.libraries import decoding
from hailscope.formats.headers import band_of_wavelength, no_sweeps
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.radar.volume import Volume

_CFRADIAL1_MARK, _CFRADIAL2_MARK, _GAMIC_MARK = "sweep_start_ray_index", "sweep_group_name", "scan0"


def _holds(member: str, content: bytes) -> bool:
    if content.startswith(hdf5.SIGNATURE):
        with suppress(*hdf5.FAILURES), hdf5.opened(content) as file:
            return member in file
    return False


def _is_cfradial1(content: bytes) -> bool:
    if content.startswith(b"CDF"):
        return _CFRADIAL1_MARK.encode() in content
    return _holds(_CFRADIAL1_MARK, content)


def _survey(content: bytes, name: str) -> dict[str, bool]:
    """Whether each member of the root is wholly in the file. The library is given nothing that passes the limits."""
    import h5py

    whole: dict[str, bool] = {}
    sizes = []
    with hdf5.opened(content) as file:

        def is_whole(group: Any, key: str, depth: int) -> bool:
            member = hdf5.child(group, key)
            if isinstance(member, h5py.Group):
                return depth < 3 and all(is_whole(member, inner, depth + 1) for inner in member)
            sizes.append(getattr(member, "nbytes", 0))
            limits.check_archive_members(len(sizes), name)
            return member is not None and (not isinstance(member, h5py.Dataset) or hdf5.is_stored(member, len(content)))

        for key in file:
            whole[key] = False
            with suppress(*hdf5.FAILURES):
                whole[key] = is_whole(file, key, 0)
    limits.check_unpacked_size(sum(sizes), name)
    return whole


@contextmanager
def _cfradial1(content: bytes, name: str) -> Iterator[Any]:
    """All sweeps share each field's array, so a file that is cut short has no whole sweep and is refused."""
    with decoding("CfRadial", name):
        from netCDF4 import Dataset

        if content.startswith(hdf5.SIGNATURE) and not all(_survey(content, name).values()):
            raise no_sweeps(name)
        with Dataset("volume", memory=content) as file:
            limits.check_unpacked_size(sum(math.prod(held.shape) for held in file.variables.values()), name)
            limits.check_sweeps(file[_CFRADIAL1_MARK].size, name)
            yield file


def _peek_cfradial1(content: bytes, name: str) -> Heading:
    """Without xradar, which takes ten times as long: a folder may hold hundreds of one-sweep files."""
    with _cfradial1(content, name) as file:
        rays = slice(int(file[_CFRADIAL1_MARK][0]), int(file["sweep_end_ray_index"][0]) + 1)
        elevation = table.floats(file["elevation"][rays])
        part = file[_CFRADIAL1_MARK].size == 1 and not metadata.is_rhi(file["sweep_mode"][0])
        time = radars.first_time(file["time"][rays], file["time"].units)
        code = metadata.label(getattr(file, "instrument_name", None))
        return Heading(code or None, time, part, table.typical(elevation) if part else None)


def _read_cfradial1(content: bytes, name: str, listener: Listener) -> Volume:
    with _cfradial1(content, name) as file:
        from xarray.backends import NetCDF4DataStore
        from xradar.io import open_cfradial1_datatree

        tree = open_cfradial1_datatree(NetCDF4DataStore(file), engine="store", first_dim="time", optional_groups=True)
        tree.attrs |= {key: file.getncattr(key) for key in file.ncattrs()}
        return trees.tree_volume(tree, "cfradial1", Assembly(name))


@contextmanager
def _closing_hdf5() -> Iterator[None]:
    """xradar leaves its files in xarray's cache, and HDF5 crashes on any that is still open when Python exits."""
    from xarray.backends.file_manager import FILE_CACHE

    before = set(FILE_CACHE)
    try:
        yield
    finally:
        for key in set(FILE_CACHE) - before:
            if (file := FILE_CACHE.pop(key, None)) is not None:
                file.close()


def _read_cfradial2(content: bytes, name: str, listener: Listener) -> Volume:
    """xradar's model is CfRadial 2 itself, so the groups are opened as they are, and only those that are whole."""
    assembly = Assembly(name)
    with decoding("CfRadial", name), _closing_hdf5():
        import xarray as xr

        whole = _survey(content, name)
        limits.check_sweeps(sum(key.startswith("sweep") for key in whole), name)
        opened = partial(xr.open_dataset, io.BytesIO(hdf5.padded(content)), engine="h5netcdf", decode_timedelta=False)
        with hdf5.opened(content) as file:
            groups = [key for key in whole if whole[key] and hasattr(file[key], "keys")]
        root = opened(drop_variables=[key for key in whole if not whole[key]])
        nodes = {key: opened(group=key) for key in sorted(groups, key=lambda key: (len(key), key))}
        planned = root[_CFRADIAL2_MARK].size if _CFRADIAL2_MARK in root else 0
        if hdf5.missing_bytes(content):
            assembly.cut_short()
        elif not all(whole.values()) or sum("range" in node.variables for node in nodes.values()) < planned:
            assembly.damaged()
        if not assembly.complete:
            assembly.lost_deg += table.floats(root.get("sweep_fixed_angle", ())).ravel().tolist()
        return trees.tree_volume(xr.DataTree.from_dict({"/": root, **nodes}), "cfradial2", assembly)


def _peek_by(read: Callable[[bytes, str, Listener], Volume]) -> Callable[[bytes, str], Heading]:
    def peek(content: bytes, name: str) -> Heading:
        volume = read(content, name, Listener())
        first, *others = volume.sweeps
        part = not others and volume.complete and first.mode == "ppi"
        return Heading(volume.site.code, volume.time, part, first.elevation_deg if part else None)

    return peek


def _read_gamic(content: bytes, name: str, listener: Listener) -> Volume:
    assembly = Assembly(name)
    with decoding("GAMIC", name), _closing_hdf5():
        import xarray as xr

        whole = _survey(content, name)
        numbers = sorted(int(key[4:]) for key in whole if re.fullmatch("scan[0-9]+", key) and whole[key])
        limits.check_sweeps(len(numbers), name)
        tables = []
        with hdf5.opened(content) as file:
            how, what, where = (hdf5.attributes(file, key) for key in ("how", "what", "where"))
            wavelength_m = hdf5.attributes(file[_GAMIC_MARK], "how").get("radar_wave_length")
        source = io.BytesIO(hdf5.padded(content))
        for number in numbers:
            sweep = xr.open_dataset(source, engine="gamic", group=f"sweep_{number}", first_dim="time")
            tables.append(replace(trees.table_of(sweep, number + 1), nyquist_ms=_gamic_nyquist_ms(sweep)))
        table.add_tables(tables, assembly)
        if hdf5.missing_bytes(content):
            assembly.cut_short()
        assembly.plan = (None,) * min(int(what.get("sets", 0)), limits.MAX_SWEEPS)
        attributes = {"instrument_name": how.get("site_name"), "scan_name": how.get("template_name")}
        site = metadata.site_of(attributes, where.get("lat"), where.get("lon"), where.get("height"), None)
        site = replace(site, band=band_of_wavelength(table.typical(wavelength_m)))
        return metadata.finish(assembly, site, "gamic", attributes, how.get("elevation_beam"))


def _gamic_nyquist_ms(sweep: Any) -> float | None:
    """Velocity codes span the Nyquist interval, from code 1."""
    scaling = sweep["VRADH"].encoding if "VRADH" in sweep else {}
    return -float(scaling["add_offset"] + scaling["scale_factor"]) if "add_offset" in scaling else None


READERS = (
    Reader("cfradial1", _is_cfradial1, _peek_cfradial1, _read_cfradial1, needs_whole=True),
    Reader("cfradial2", partial(_holds, _CFRADIAL2_MARK), _peek_by(_read_cfradial2), _read_cfradial2, needs_whole=True),
    Reader("gamic", partial(_holds, _GAMIC_MARK), _peek_by(_read_gamic), _read_gamic, needs_whole=True),
)
