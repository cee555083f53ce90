import json
from dataclasses import dataclass

import pytest

from hailscope.cli.main import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def hailscope(capsys, monkeypatch):
    """Runs the command line in this process. An unexpected exception fails the test."""
    monkeypatch.setenv("HAILSCOPE_DEBUG", "1")
    return lambda *words: Outcome(main([str(word) for word in words]), *capsys.readouterr())
