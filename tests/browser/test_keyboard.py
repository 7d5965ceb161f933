"""Each kind of question, with no pointer."""

import json

import pytest

_FOCUSED = """() => {
    const control = document.activeElement.shadowRoot?.activeElement ?? document.activeElement;
    const group = control.closest('[role=radiogroup]');
    return control.matches('a, button, input, textarea, summary, [role]')
        ? [group?.ariaLabel, control.ariaLabel, control.labels?.[0]?.textContent, control.textContent].join(' ')
        : '';
}"""


def keys(tab, label, *presses):
    """Tab to the control whose name holds `label`, and press each key. What is no key's name is typed."""
    for _ in range(80):
        if label in tab.page.evaluate(_FOCUSED):
            break
        tab.page.keyboard.press("Tab")
    else:
        pytest.fail(f"Tab never reaches {label!r}.")
    for press in presses:
        named = press in ("Enter", "Space", "Tab") or press.startswith(("Arrow", "Control+"))
        (tab.page.keyboard.press if named else tab.page.keyboard.type)(press)
    return tab.settle()


def test_from_an_empty_store_to_an_exported_prior(tab):
    keys(tab.visit(), "Name of a new study", "Keys", "Enter").sees("Name of a new quantity")
    for name in ("New", "Old"):
        keys(tab, "Name of a new quantity", name)
        keys(tab, "Add quantity", "Enter")

    keys(tab, "Next: say what you know", "Enter").sees("true one is lower")
    for name in ("New", "Old"):
        keys(tab, "Quantity", "Control+A", name, "ArrowDown", "Enter")
        tab.field("is higher").wait_for(state="hidden")
        keys(tab, "is lower", "11", "Tab", "20", "Tab", "15", "Enter").sees("Use this as the prior")
        keys(tab, "Use this as the prior", "Enter").sees("is the prior in use")

    tab.page.evaluate("window.sinceLoading = true")
    keys(tab, "Dependence", "Enter").sees("Would learning")
    assert tab.page.evaluate("window.sinceLoading"), "the sidebar's link loaded the page afresh"
    keys(tab, "Would learning", "Space")
    keys(tab, "Next: say how strongly", "Enter")
    assert "How strongly" in tab.page.evaluate(_FOCUSED)
    keys(tab, "Way of asking", "ArrowRight").sees("What is the correlation")
    keys(tab, "What is the correlation", "0.6", "Enter")
    keys(tab, "Next: compare", "Enter")
    keys(tab, "Take 0.6", "Space").sees("settled at 0.6")

    keys(tab, "Next: add the failures", "Enter").sees("Failures seen")
    keys(tab, "Try another correlation", "ArrowRight").sees("0.61")
    keys(tab, "Next: see what", "Enter").sees("Assume a correlation of")
    keys(tab, "Next: take the priors", "Enter").sees("ready to use")
    with tab.page.expect_download() as started:
        keys(tab, "Download the priors", "Enter")
    priors = json.loads(started.value.path().read_text())
    assert priors["joint_prior"]["parameters"]["rho"] == 0.6

    # However often a page has changed its address, one press of Back leaves it.
    for title in ("What-if", "Posterior", "Dependence"):
        tab.page.go_back()
        assert tab.settle().page.title() == f"{title} · Tertile"
