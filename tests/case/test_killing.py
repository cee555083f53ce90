import subprocess
import sys
from pathlib import Path

import pytest

from hailscope.case.alert_log import AlertLog
from hailscope.formats.site_book import SiteBook
from hailscope.viewer.saved import load_case

STORED = Path(__file__).parents[1] / "stored"
WRITER = """
import io, sys
from dataclasses import replace
from pathlib import Path
from hailscope.case.alert_log import AlertLog
from hailscope.formats.sites import SiteBook
from hailscope.radar.site import Site
from hailscope.viewer.saved import load_case, save_case

stored, home, victim = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
saved = load_case(stored / "case-1.hailcase")
examples, log = AlertLog(stored / "alerts-1.jsonl"), AlertLog(home / "log")
examples.load()
writes = {
    "case": lambda k: save_case(replace(saved, notes=str(k)), home / "a.hailcase"),
    "site": lambda k: SiteBook.load().remember(Site(f"Z{k}", None, 30.0, 115.0, 100.0)),
    "log": lambda k: log.add(replace(examples.alerts[0], x_km=float(k))),
}
for k in range(3):
    for write in writes.values():
        write(k)

class Halting(io.FileIO):
    def write(self, content):
        super().write(content[: len(content) // 2])
        print("half written", flush=True)
        sys.stdin.read()

Path.open = lambda path, mode="r", **_: Halting(path, mode.replace("b", ""))
writes[victim](3)
"""


@pytest.mark.parametrize("victim", ["case", "site", "log"])
def test_a_process_killed_in_the_middle_of_a_write_loses_nothing(home, victim):
    command = [sys.executable, "-c", WRITER, STORED, home, victim]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().strip() == b"half written"
        finally:
            process.kill()
    log, book = AlertLog(home / "log"), SiteBook.load()
    log.load()
    assert [alert.x_km for alert in log.waiting] == [0, 1, 2]
    assert load_case(home / "a.hailcase").notes == "2"
    assert [site.code for site in book.sites] == ["Z0", "Z1", "Z2"]
    book.forget("Z0")
    assert len(SiteBook.load().sites) == 2
