"""`tertile report` and `tertile export`."""

import json

import pytest

import cli
from engine.study.document import study_to_json
from engine.study.export.formats import FORMATS, export_text
from engine.study.model import Study
from tests.export_cases import pools


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "study.json"
    path.write_bytes(study_to_json(pools()))
    return path


@pytest.mark.parametrize("format", FORMATS)
def test_export_writes_each_format_to_standard_output(format, saved, capsys):
    assert cli.main(["export", str(saved), "--format", format]) == 0
    assert capsys.readouterr() == (export_text(cli.read_study(saved), format), "")


def test_export_is_json_by_default_and_can_use_letters(saved, capsys):
    assert cli.main(["export", str(saved), "--letters"]) == 0
    assert json.loads(capsys.readouterr().out)["quantities"][0]["judgements"][0]["expert"] == "Expert A"


def test_report_writes_a_file(saved, tmp_path):
    assert cli.main(["report", str(saved), "-o", str(tmp_path / "report.html")]) == 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.startswith("<!DOCTYPE html>") and "Pump engineer" in report


@pytest.mark.parametrize("command", ["report", "export"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read"),
        ('{"format": "tertile-st', "not valid JSON"),
        ('{"format": "tertile-priors"}', "not a whole study"),
        ('{"format": "tertile-study", "format_version": 99}', "newer Tertile"),
    ],
)
def test_a_bad_study_file_exits_with_1_and_writes_nothing(command, content, cause, tmp_path, capsys):
    if content:
        (tmp_path / "study.json").write_text(content)
    assert cli.main([command, str(tmp_path / "study.json"), "-o", str(tmp_path / "out")]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_code_for_a_study_with_no_prior_exits_with_1(saved, capsys):
    saved.write_bytes(study_to_json(Study(name="Empty")))
    assert cli.main(["export", str(saved), "--format", "stan"]) == 1
    assert "no prior" in capsys.readouterr().err


def test_the_study_is_never_overwritten(saved):
    before = saved.read_bytes()
    assert cli.main(["report", str(saved), "-o", str(saved)]) == 1
    assert saved.read_bytes() == before


def test_an_unknown_format_exits_with_2(saved):
    with pytest.raises(SystemExit, match="2"):
        cli.main(["export", str(saved), "--format", "matlab"])
