import pytest

from engine.study import examples
from engine.study.model import Study
from pages.ui.catalogue import PAGES

STUDIES = {
    "none": lambda: None,
    "empty": lambda: Study(name="Empty"),
    "revie": examples.revie,
    "rates": examples.two_rates,
}


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("page", PAGES)
def test_the_page_opens_without_an_error(show, page, study):
    screen = show(page, STUDIES[study]())
    assert screen.errors == []
    assert screen.app.title or screen.app.info
    if page not in ("home", "overview"):
        assert screen.app.title[0].value == PAGES[page].title
