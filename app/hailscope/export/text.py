"""An analysis as text for a terminal, in the user's language."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from hailscope.analysis.analyze import why_no_cells
from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.comparison import KIND_LABELS, Comparison
from hailscope.analysis.result import Analysis, CellReport
from hailscope.analysis.rows import COLUMNS, Row, table_rows
from hailscope.analysis.settings import Settings
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.base.i18n import tr
from hailscope.environment.levels import Levels
from hailscope.export.terminal import aligned, printable
from hailscope.hail.area_rule import AREA_MET, Verdict
from hailscope.hail.finding import State


def time_text(time: datetime | None) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC" if time else tr("unknown")


def volume_title(info: VolumeInfo) -> str:
    """The radar and time, and any reason not to take the volume at face value."""
    parts = [" ".join(dict.fromkeys(filter(None, (info.site.code, info.site.name))))]
    parts.append(f"{info.time:%Y-%m-%d %H:%M:%S} UTC")
    if info.simulated:
        parts.append(tr("SIMULATED"))
    if not info.complete:
        parts.append(tr("INCOMPLETE"))
    return printable("  ".join(filter(None, parts)))


def profile_text(settings: Settings) -> str:
    return tr("Profile {name}, area limit {limit:g} km²", name=settings.name, limit=settings.area.limit_km2)


def levels_text(levels: Levels | None) -> str:
    """The levels with their source."""
    if levels is None:
        return tr("No levels")
    source = tr("assumed") if levels.source == "assumed" else tr("typed")
    if levels.source == "sounding":
        when = time_text(levels.time) if levels.time else None
        source = " ".join(filter(None, (tr("sounding"), levels.station, when)))
    heights = {"h0": levels.h0_msl_km, "h20": levels.h20_msl_km}
    return printable(tr("0 °C {h0:.2f} km, −20 °C {h20:.2f} km MSL ({source})", source=source, **heights))


def table_text(analysis: Analysis, comparisons: Sequence[Comparison] = ()) -> str:
    """The hail table under its caption. Severe rows come first, marked ``!!``."""
    settings, rows = analysis.settings, table_rows(analysis)
    lines = [f"{volume_title(analysis.volume)}  {printable(analysis.volume.name)}", levels_text(analysis.levels)]
    lines.append(printable(profile_text(settings)))
    if analysis.c_band_corrected:
        lines.append(tr("C-band correction on"))
    if rows:
        table = [["", *(column.title(settings) for column in COLUMNS)]]
        for row in rows:
            flag = "!!" if row.report.verdict is Verdict.SEVERE else ""
            table.append([flag, *(column.entry(row).text for column in COLUMNS)])
        lines += aligned(table, right=[index for index, column in enumerate(COLUMNS, 1) if column.numeric])
        lines += _notes(rows)
        lines += _evidence([row.cell for row in rows if row.cell and row.cell.evidence], analysis)
    elif len(analysis.volume.elevations_deg) < 2:
        lines.append(why_no_cells(analysis.volume))
    else:
        lines.append(tr("No storm cells were identified in the tilts that were scanned."))
    for comparison in comparisons:
        lines += ["", *_comparison_lines(comparison)]
    return "\n".join(lines) + "\n"


def _notes(rows: Sequence[Row]) -> list[str]:
    """Each note once, after the rows that it is about."""
    about = defaultdict(list)
    for row in rows:
        for note in row.report.notes:
            about[note].append(row.report.id)
    return [note if len(ids) == len(rows) else f"{' '.join(ids)}: {note}" for note, ids in about.items()]


def _evidence(cells: Sequence[CellReport], analysis: Analysis) -> list[str]:
    """Every item for a cell that meets a criterion or has a spike. For the rest, the radar items that are present."""
    lines, brief = [], []
    for cell in cells:
        present = [key for key, found in cell.evidence.items() if found.state is State.PRESENT and found.sighting]
        flagged = cell.verdict in AREA_MET
        if flagged or (cell.hail and cell.hail.posh >= analysis.settings.area.posh_limit) or "tbss" in present:
            items = [[tr(ITEMS[key]), found.state.word, found.text] for key, found in cell.evidence.items()]
            lines += ["", tr("Evidence for {id}", id=cell.id), *aligned([["", *item] for item in items])]
        elif present:
            brief.append([cell.id, ", ".join(tr(ITEMS[key]) for key in present)])
    return [*lines, "", tr("Present in other cells"), *aligned(brief)] if brief else lines


def _comparison_lines(comparison: Comparison) -> list[str]:
    product = comparison.product
    title = tr("{kind} in {file}: theirs / ours (difference)", kind=tr(KIND_LABELS[product.kind]), file=product.name)
    lines = [printable(title), *aligned([comparison.titles(), *map(comparison.texts, comparison.pairs)])]
    lines += map(printable, comparison.notes)
    if product.settings:
        lines += [tr("The product's settings:"), *aligned(("", *setting) for setting in product.settings)]
    return lines
