import pytest

from engine import BivariateGamma
from engine.formatting import significant
from engine.study import editing, settling
from engine.study.examples import two_rates
from engine.study.plant import adopting, datasets
from tests.two_rate_studies import PAIR, WEARING_OUT, changed, settled, typed, with_table

VIEWS = ("estimate", "ahead", "correlation", "both", "priors")


def plain(correlation=0.6, low=None, high=None):
    return typed(typed(settled(correlation, low, high), "new", shape=2, rate=0.1), "old", shape=2, rate=0.1)


def estimate(rho, counts=(2, 19), exposures=(0.25, 2)):
    return f"is {significant(BivariateGamma(2, 0.1, rho).posterior(counts, exposures).mean)} per year;"


def test_an_empty_page_opens_the_example(show):
    assert "Borrowing from “Old compressor”" in show("posterior").click("Open the example").text


def test_no_one_correlation_is_marked_as_in_use_while_the_range_is_averaged(show):
    def marked(page):
        return "Correlation in use" in [shape.get("name") for shape in page.charts[0]["layout"]["shapes"]]

    page = show("posterior", two_rates(), view="correlation")
    assert marked(page) and not marked(page.choose("Average over", True))


def test_counts_are_stored_and_either_rate_can_be_read(show):
    page = show("posterior", plain()).type("Failures seen", "5").type("Exposure", "0,5")
    assert estimate(0.6, (5, 19), (0.5, 2)) in page.text
    assert estimate(0.6, (19, 5), (2, 0.5)) in page.choose("Results for", "related").text
    page.choose("Target", "old")
    assert (page.study.borrowing.target, page.study.borrowing.related) == ("old", "new")


def test_a_tried_correlation_is_stored_only_by_its_button(show):
    study = plain(0.6, 0.3, 0.85)
    page = show("posterior", study).choose("Try another", 0.9)
    assert estimate(0.9) in page.text
    assert page.study == study
    assert estimate(0.6) in page.click("Back to 0.6").text
    page.choose("Try another", 0.9).click("Settle on 0.9 and widen")
    assert settling.correlation_in_use(page.study, *PAIR).plausible == (0.3, 0.9)
    assert estimate(0.9) in page.text


def test_with_nothing_settled_the_page_names_the_minimax_value(show):
    page = show("posterior", plain(None))
    assert "minimax value" in page.text
    assert "settled on in this study" in page.click("Settle on").text


@pytest.mark.parametrize("study", [plain(-0.4), changed(plain(0.1, -0.2, 0.3), borrowing__average_over_range=True)])
def test_what_is_negative_is_kept_and_one_click_uses_it(show, study):
    page = show("posterior", study)
    assert "is kept, but nothing is borrowed" in page.text
    assert "From its prior and its own record" in page.text
    assert "Borrowing from" in page.click("Use the Gaussian copula").text
    assert page.study.borrowing.family == "gaussian"
    assert page.study.judgements == study.judgements


def test_a_correlation_beyond_every_family_gives_the_range(show):
    assert "No family can" in show("posterior", changed(plain(-0.99), borrowing__family="frank")).text


def test_the_gallery_gives_the_tails_and_stores_the_choice(show):
    page = show("posterior", plain(), view="priors")
    assert "alike mainly when both are bad" in page.text
    assert page.click("Use the Clayton").study.borrowing.family == "clayton"


@pytest.mark.parametrize(
    ("label", "entry", "said"),
    [
        ("Failures seen", "2.5", "2.5"),
        ("Failures seen", "2e9", "1,000,000"),
        ("Exposure", "-1", "-1"),
        ("Exposure", "0", "in an exposure of 0"),
        ("Exposure", "", "is not used until you give its exposure"),
        ("Failures seen", "400", "The prior and the data conflict"),
    ],
)
def test_a_bad_record_is_explained(show, label, entry, said):
    assert said in show("posterior", two_rates()).type(label, entry).text


def test_a_rate_without_a_partner_or_a_prior_still_gets_what_there_is(show):
    assert "is 11.4 per year" in show("posterior", editing.remove_quantity(plain(), "old")).text
    assert "Nothing is borrowed yet" in show("posterior", changed(plain(), quantities__old__prior=None)).text
    assert "comes to 8 per year" in show("posterior", changed(plain(), quantities__new__prior=None)).text


def test_a_trend_follows_the_counts_from_their_log(show):
    study = with_table(WEARING_OUT, plain())
    assert (
        "takes its counts from the log"
        in show("posterior", adopting.adopt_counts(study, datasets.data_in_use(study), 0)).text
    )


@pytest.mark.parametrize(
    "study",
    [
        changed(plain(1), quantities__new__failures=0, quantities__new__rate_unit="mtbf_hours"),
        changed(
            typed(plain(0.5, 0.2, 0.7), "new", family="normal", mu=10, sigma=4), borrowing__average_over_range=True
        ),
        changed(plain(0), quantities__new__failures=None, quantities__old__failures=None),
    ],
)
def test_every_view_copes_with_the_edges(show, study):
    page = show("posterior", study)
    for view in VIEWS:
        assert page.choose("Look at", view).errors == []
        assert page.charts
