import pytest

from hailscope.base.errors import HailscopeError
from hailscope.base.storage import read_document, replacing, write_document


def test_a_write_that_fails_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "个例.json"
    write_document(path, "kind", 1, {"name": "广州"})
    with pytest.raises(HailscopeError, match="could not be written"), replacing(path) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert read_document(path, "kind", 1)["name"] == "广州"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("content", "cause"),
    [('{"format": "kind", "version": 2}', "newer"), ('{"format": "other", "version": 1}', "damaged"), ("[", "damaged")],
)
def test_a_newer_or_damaged_document_is_refused_by_name(tmp_path, content, cause):
    (tmp_path / "a.json").write_text(content)
    with pytest.raises(HailscopeError, match=rf"a\.json.*{cause}"):
        read_document(tmp_path / "a.json", "kind", 1)
