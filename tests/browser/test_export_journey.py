import json

from engine.study.document import study_from_json


def test_everything_downloads_and_the_report_opens_offline(tab, tmp_path):
    tab.visit().click("Open “Two related").sees("About this study")
    tab.visit("export").sees("2 priors and 1 correlation are ready to use")
    assert json.loads(tab.download("Download the priors"))["joint_prior"]["parameters"]["rho"] == 0.6
    assert study_from_json(tab.download("Download the whole study")).name == "Two related failure rates"
    assert tab.download("Download as CSV").decode("utf-8-sig").startswith("Quantity,Unit,Prior,Mean")
    tab.tick("Stan").sees("Download the Stan code")
    assert b"new_compressor_rate ~ gamma(" in tab.download("Download the Stan code")

    report = tmp_path / "report.html"
    report.write_bytes(tab.download("Download the report"))
    page, requested = tab.page.context.new_page(), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(report.as_uri())
    assert page.get_by_role("img", name="The prior in use").count() == 2
    assert [url for url in requested if not url.startswith("data:")] == [report.as_uri()]
