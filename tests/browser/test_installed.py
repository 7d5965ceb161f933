"""The wheel, in an environment of its own outside the checkout."""

import shutil
import subprocess
import sys

from pages.ui import catalogue
from pages.ui.faults import FAULT
from tests.support import ROOT


def run(*command, cwd):
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_installed_command_opens_every_page(tmp_path, start_server, open_tab):
    # A copy, since a build leaves folders behind that a later one would pack again.
    litter = shutil.ignore_patterns(".venv*", ".git", ".*_cache", ".hypothesis", "__pycache__", "build", "*.egg-info")
    shutil.copytree(ROOT, tmp_path / "source", ignore=litter)
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, cwd=tmp_path / "source")
    shutil.rmtree(tmp_path / "source")
    run(sys.executable, "-m", "venv", "clean", cwd=tmp_path)
    programs = tmp_path / "clean" / "bin"
    run(programs / "pip", "install", "--quiet", "--no-compile", *tmp_path.glob("*.whl"), cwd=tmp_path)

    library = (
        "import importlib.util, tertile.engine as engine\n"
        "[getattr(engine, name) for name in engine.__all__]\n"
        "print(round(engine.fit_tertiles(11, 15, 20).shape, 4), [*map(importlib.util.find_spec, ('engine', 'pages'))])"
    )
    assert run(programs / "python", "-c", library, cwd=tmp_path).strip() == "2.3506 [None, None]"

    tab = open_tab(start_server(command=(str(programs / "tertile"), "--port", "{port}")))
    tab.visit().click("Open “Two related failure rates”").sees("About this study")
    for name, entry in catalogue.PAGES.items():
        if name not in ("home", "overview"):
            tab.go(entry.group, entry.title)
            tab.main.get_by_role("heading", level=1, name=entry.title).wait_for()
            assert FAULT not in tab.settle().main.inner_text(), name
    assert b"<html" in tab.download("Download the report")
    shutil.rmtree(tmp_path / "clean")
