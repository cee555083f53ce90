import os
from pathlib import Path

import pytest
from hypothesis import settings

from hailscope.base.i18n import set_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

CASES = Path(os.environ.get("HAILSCOPE_CASES", Path(__file__).parents[2] / "shared" / "cases"))


@pytest.fixture(scope="session")
def cases():
    """The folder of real radar data, which is not part of the repository."""
    if not CASES.is_dir():
        pytest.skip("the real cases are absent; set HAILSCOPE_CASES to their folder")
    return CASES


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Every test is a new English-speaking user."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HAILSCOPE_HOME", str(folder))
    monkeypatch.setenv("LANGUAGE", "en")
    set_language("en")
    return folder
