"""``hailscope calibrate``: a local area limit, its pictures and its profile."""

import argparse
from pathlib import Path

from hailscope.analysis.profiles import named_settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import home_folder
from hailscope.cli.console import output_is_utf8, say, write
from hailscope.cli.options import expanded
from hailscope.cli.verify import add_scoring
from hailscope.export.records import json_text
from hailscope.export.terminal import aligned
from hailscope.study.skill.calibrate import Calibration, calibrate
from hailscope.study.skill.install import install, installed_text, radar_of, save_calibration
from hailscope.study.skill.matching import Rules
from hailscope.study.skill.pictures import pictures
from hailscope.study.skill.wording import calibration_lines, skill_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE", help=tr("the matched table, or a simple table of cases"))
    described = tr("the folder for the profile and pictures; by default one among Hailscope's settings")
    parser.add_argument("-o", "--output", metavar="FOLDER", help=described)
    parser.add_argument("--profile", metavar="NAME", help=tr("cinrad, wsr88d or a TOML file; by default the radar's"))
    parser.add_argument("--no-posh", action="store_true", help=tr("fit the area alone, and switch POSH off"))
    parser.add_argument("--limit-only", action="store_true", help=tr("never change the dBZ threshold or the WT line"))
    parser.add_argument("--install", action="store_true", help=tr("make the profile the radar's default"))
    parser.add_argument("--radar", metavar="CODE", help=tr("the radar's code, where the table does not name one"))
    parser.add_argument("--replace", action="store_true", help=tr("let --install replace the radar's profile"))
    add_scoring(parser)


def run(arguments: argparse.Namespace) -> int:
    table = expanded([arguments.table])[0]
    settings = None if arguments.profile is None else named_settings(arguments.profile)
    result = calibrate(
        table,
        settings=settings,
        radar=arguments.radar and arguments.radar.strip().upper(),
        severe_mm=Rules(severe_mm=arguments.severe_mm).severe_mm,
        unit=arguments.size_unit,
        use_posh=not arguments.no_posh,
        limit_only=arguments.limit_only,
        seed=abs(arguments.seed),
    )
    files = _saved(result, table, arguments.output)
    if arguments.install:
        radar = radar_of(result, arguments.radar)
        files["installed"], kept = install(result, radar, replacing=arguments.replace, base=settings)
        ending = installed_text(radar, files["installed"], kept)
    else:
        ending = tr("No radar uses it yet. Add --install for that, or give the file with --profile.")
    if arguments.format == "json":
        paths = {
            key: str(files[key]) if key in files else None for key in ("profile", "skill", "performance", "installed")
        }
        write([json_text({**result.record(), "files": paths}, ascii_only=not output_is_utf8()), "\n"])
    else:
        write(line + "\n" for line in [*calibration_lines(result), "", *aligned(skill_rows(result), right=range(1, 7))])
    for warning in result.warnings():
        say(warning)
    if "profile" in files:
        say(tr("The profile and the pictures are in {path}.", path=files["profile"].parent))
    say(ending)
    return 0


def _saved(result: Calibration, table: Path, chosen: str | None) -> dict[str, Path]:
    """The figures do not depend on a folder that nobody asked for."""
    try:
        return save_calibration(result, pictures(result), Path(chosen or home_folder() / "calibrations" / table.stem))
    except HailscopeError as error:
        if chosen:
            raise
        say(str(error))
        return {}
