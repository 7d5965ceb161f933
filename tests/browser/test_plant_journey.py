from engine.rates.synthetic import example_log


def test_from_a_saved_log_to_a_prior_in_use(tab, tmp_path):
    path = tmp_path / "machines.csv"
    path.write_text(example_log().replace(",", ";").replace(".", ","), encoding="utf-16")
    tab.visit("data-files").upload(path).sees("separated by semicolons")
    tab.click("Keep it in a new study").sees("The log has")
    tab.click("Next: count the failures").sees("from the Start row to the End row").sees("from the log alone")
    tab.type("never did", "5").sees("of the 42 causes")
    tab.click("Next: check that the rate").sees("looks constant").tick("TTT plot").sees("total time on test")
    tab.click("Next: fit a prior").sees("have a correlation of").tick("Use it in the study")
    tab.click("Use the fitted prior").sees("Their correlation is settled at")
    tab.page.reload()
    tab.sees("“One cause (Machine A)” now has a prior with mean")
