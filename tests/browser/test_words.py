import pytest

from engine.study import editing, examples
from engine.study.store import Store

NAMES = (
    "![i](/live) <img src=/live> <a href=/live>a</a> **b** `c` $x$ ~~s~~ &amp; \\ #",
    "http://127.0.0.1/live www.live.invalid a@live.invalid :smile: :material/home: :red[r] -> -- <= 1. - x",
)
# A long title is broken at its spaces.
LINES_JOINED = "title => [...title.childNodes].map(line => line.textContent).join(' ')"


@pytest.mark.parametrize("name", NAMES, ids=["markup", "shorthands"])
def test_a_name_reads_as_typed_in_headings_labels_messages_tables_and_charts(tmp_path, start_server, open_tab, name):
    study = editing.remove_quantity(examples.two_rates(), "old").replace(name=name)
    Store(tmp_path / "data").add(study.replace(quantities=(study.quantities[0].replace(name=name),)))
    tab = open_tab(start_server())

    def shown(selector):
        tab.page.locator(selector).first.wait_for()
        return " ".join(tab.page.locator(selector).all_text_contents()).replace("\u2060", "")

    tab.visit("quantities")
    for selector in ("[data-testid=stSidebar] h3", "[data-testid=stRadio]", ".tertile-lead", ".tertile-table"):
        assert name in shown(selector)
    assert name[:44] in tab.page.locator(".xtitle").evaluate(LINES_JOINED)
    tab.go("Elicit", "Tertiles")
    assert name in shown("[data-testid=stAlert]")
    assert tab.page.locator("a[href*=live], a[*|href*=live], img[src*=live], .katex").count() == 0
    assert [url for url in tab.requested if url.endswith("/live")] == []
