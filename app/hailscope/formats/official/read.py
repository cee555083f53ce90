"""Naming and reading operational products. ``head`` is the first bytes of a file after decompression."""

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.official import catalogue
from hailscope.formats.official.level3_cells import read_level3_cells
from hailscope.formats.official.message import header_of
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.official.rose import product_type, read_rose


def product_kind(head: bytes) -> str | None:
    """The translated name of a Level III, PUP or ROSE product; ``None`` for base data and any other file."""
    if (code := product_type(head)) is not None:
        name = catalogue.ROSE_NAMES.get(code)
    elif (header := header_of(head)) is not None and header.code not in catalogue.LEVEL3_BASE_DATA:
        code = header.code
        name = catalogue.LEVEL3_NAMES.get(code)
    else:
        return None
    return tr(name) if name else tr("product number {code}", code=code)


def is_overlay(head: bytes) -> bool:
    """Whether `read_product` reads it."""
    header = header_of(head)
    return product_type(head) in catalogue.ROSE_OVERLAYS or (
        header is not None and header.code in catalogue.LEVEL3_OVERLAYS
    )


def product_refusal(head: bytes, name: str) -> HailscopeError:
    """Why a product is not a volume, and which file is."""
    header = header_of(head)
    if header is None or (header.site.code or "").startswith("Z9"):
        needed = "Z_RADR_I_…_O_DOR_…_CAP.bin.bz2, …_CAP_FMT.bin.bz2"
    else:
        needed = f"Level II, {header.site.code or 'KTLX'}{header.time:%Y%m%d_%H%M%S}_V06"
    if is_overlay(head):
        remedy = tr(
            "Open it together with the base data of the same volume ({needed}) to compare the two.", needed=needed
        )
    else:
        remedy = tr("Open the base data of the same volume instead ({needed}).", needed=needed)
    cause = tr("This is a finished product ({kind}), not base data.", kind=product_kind(head) or "?")
    return HailscopeError(cause, remedy, file=name)


def read_product(data: bytes, name: str) -> OfficialProduct:
    """A hail index, storm tracks, storm structure, mesocyclone or TVS product. Any other is refused by name."""
    if is_overlay(data):
        rose_type = product_type(data)
        return read_level3_cells(data, name) if rose_type is None else read_rose(data, name, rose_type)
    if product_kind(data) is not None:
        raise product_refusal(data, name)
    raise HailscopeError(
        tr("This is not a hail index or storm track product."),
        tr("Choose a Level III or PUP product 58 or 59, or a standard-format HI or STI file."),
        file=name,
    )
