import ast
import re
from pathlib import Path
from string import Formatter

import pytest

import hailscope
from hailscope.base.i18n import catalogue, system_language, tr, using_language


def calls():
    for file in Path(hailscope.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "mark"):
                yield file.name, node


def places(text):
    return sorted({name for _, name, _, _ in Formatter().parse(text) if name})


def test_every_text_has_its_chinese_and_no_chinese_is_left_over():
    texts = {call.args[0].value for _, call in calls() if isinstance(call.args[0], ast.Constant)}
    assert sorted(texts - set(catalogue("zh"))) == []
    assert sorted(set(catalogue("zh")) - texts) == []


def test_no_text_is_put_together_before_it_is_translated():
    assert [(file, call.lineno) for file, call in calls() if isinstance(call.args[0], ast.JoinedStr | ast.BinOp)] == []


def test_a_translation_keeps_its_places_and_is_not_still_english():
    for english, chinese in catalogue("zh").items():
        assert places(english) == places(chinese), english
        words = re.sub(r"{.*?}|%\(.*?\)s", "", chinese)
        assert re.search("[一-鿿]", words) or not re.search("[a-z]{4,}", words), english


def test_the_papers_terms_are_used():
    with using_language("zh"):
        assert [tr("Hail index"), tr("POSH"), tr("Cursor filter")] == ["冰雹指数", "强冰雹概率", "光标过滤"]
    assert tr("Hail index") == "Hail index"


@pytest.mark.parametrize(("name", "language"), [("zh_CN.UTF-8", "zh"), ("zh_CN:en", "zh"), ("de_DE", "en")])
def test_the_language_follows_the_system(monkeypatch, name, language):
    monkeypatch.setenv("LANGUAGE", name)
    assert system_language() == language
