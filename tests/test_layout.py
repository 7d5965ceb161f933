"""Imports run one way, and what is in the tree is what gets packaged."""

import ast
import subprocess
import sys
import tomllib
from functools import cache

import pytest

from tests.support import ROOT

METHODS = ("elicit", "rates", "whatif", "linear", "inversion", "files")


def sources(folder):
    return sorted((ROOT / folder).rglob("*.py"))


@cache
def parsed(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def imports(path):
    """Each imported module's full name, and whether the import was relative."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(parsed(path)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join((*base, *filter(None, [node.module])))
            yield from ((f"{module}.{alias.name}", node.level > 0) for alias in node.names)


def layer(parts):
    if parts[0] != "engine":
        return 3
    return 2 if parts[1] == "study" else 1 if parts[1] in METHODS else 0


def test_the_engine_imports_downwards_relatively_and_never_streamlit():
    faults = []
    for path in sources("engine"):
        for name, relative in imports(path):
            parts = name.split(".")
            outside = parts[0] in ("streamlit", "plotly", "pages", "cli", "tertile", "benchmarks", "tests")
            upwards = parts[0] == "engine" and (not relative or layer(parts) > layer(path.relative_to(ROOT).parts))
            if outside or upwards:
                faults.append(f"{path.relative_to(ROOT)} imports {name}")
    assert faults == []


def test_pages_hold_no_sql_and_no_numerical_methods():
    banned = ("sqlite3", "scipy", "statsmodels", "tertile", "benchmarks", "tests")
    found = [
        (path.name, name) for path in sources("pages") for name, _ in imports(path) if name.split(".")[0] in banned
    ]
    assert found == []


def test_nothing_is_handed_to_eval():
    calls = [
        (path.name, node.func.id)
        for path in (*sources("engine"), *sources("pages"))
        for node in ast.walk(parsed(path))
        if isinstance(node, ast.Call)
        and isinstance(node.func, ast.Name)
        and node.func.id in ("eval", "exec", "compile")
    ]
    assert calls == []


def test_every_cache_is_bounded():
    faults = []
    for path in (*sources("engine"), *sources("pages")):
        # A cache inside a function ends with the call.
        tree = parsed(path)
        methods = [method for node in tree.body if isinstance(node, ast.ClassDef) for method in node.body]
        for node in (*tree.body, *methods):
            if isinstance(node, ast.FunctionDef) and (node.args.args or node.args.kwonlyargs):
                for decorator in map(ast.unparse, node.decorator_list):
                    endless = decorator in ("cache", "functools.cache") or "maxsize=None" in decorator
                    if endless or (decorator.startswith("st.cache") and "max_entries" not in decorator):
                        faults.append(f"{path.relative_to(ROOT)}: {node.name}")
    assert faults == []


def test_the_home_page_needs_no_heavy_library():
    modules = {
        name.rpartition(".")[0] for script in ("home.py", "_router.py") for name, _ in imports(ROOT / "pages" / script)
    }
    named = {name for script in ("home.py", "_router.py") for name, _ in imports(ROOT / "pages" / script)}
    modules |= {name for name in named if (ROOT / f"{name.replace('.', '/')}.py").exists()}
    code = f"import sys, {', '.join(modules - {''})}; print([*{{'scipy', 'pandas', 'numpy'}} & set(sys.modules)])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"


def test_every_subpackage_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(("tertile", *path.parent.relative_to(ROOT).parts)) for path in (*sources("engine"), *sources("pages"))
    }
    assert sorted(listed) == sorted({"tertile", *found})


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("runner.postScriptGC", False),
        ("server.address", "127.0.0.1"),
        ("browser.gatherUsageStats", False),
        ("client.showErrorDetails", "none"),
        ("client.allowedOrigins", []),
    ],
)
def test_streamlit_still_knows_the_options_that_matter(option, value):
    from streamlit import config

    section, name = option.split(".")
    assert tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())[section][name] == value
    assert option in config._config_options_template
