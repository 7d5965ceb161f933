import json

import jsonschema
import pytest
from scipy import stats

from engine import InputError
from engine.study.answers import Percentiles, Tertiles
from engine.study.document import study_from_json, study_to_json
from engine.study.examples import revie, two_rates
from engine.study.export import priors, schemas
from engine.study.export.formats import export_text
from engine.study.model import Study
from engine.study.workshop.panel_example import example_panel
from tests.export_cases import add, families, full_study, gamma, lognormal, normal, pair, pools, settle, study_of


def valid(name, text):
    content = json.loads(text, parse_constant=pytest.fail)
    jsonschema.validate(content, json.loads(schemas.schema_texts()[f"{name}.schema.json"]))
    return content


def exported(study):
    return json.loads(export_text(study, "json"), parse_constant=pytest.fail)


def test_the_shipped_schemas_are_current():
    shipped = {path.name: path.read_text(encoding="utf-8") for path in schemas.FOLDER.iterdir()}
    assert shipped == schemas.schema_texts(), "Run `make schemas`."


@pytest.mark.parametrize("build", [full_study, pools, lambda: Study(name="Empty")])
def test_both_files_fit_their_schemas(build):
    study = build()
    assert valid("priors", export_text(study, "json"))["format_version"] == 1
    assert valid("study", study_to_json(study))["format_version"] == 1
    assert study_from_json(study_to_json(study)) == study


def test_the_schema_refuses_an_unknown_family():
    with pytest.raises(jsonschema.ValidationError):
        valid("priors", export_text(two_rates(), "json").replace('"gamma"', '"cauchy"'))


def test_the_other_analyses_join_the_file():
    found = exported(full_study())
    assert found["plant"]["priors"] and found["linked"]["counts"] and found["inversions"]["models"]


def test_a_warning_about_a_logs_trend_follows_the_rate():
    assert "from the log" in exported(full_study())["quantities"][0]["remarks"][0]


def test_a_prior_that_spills_over_its_bounds_says_so():
    study = add(Study(name="S"), "Length", normal(1, 1), lower=0)
    assert "16% chance to values outside its bounds" in exported(study)["quantities"][0]["remarks"][0]


def test_a_refused_analysis_spoils_no_other(monkeypatch):
    def refuse(study):
        raise InputError("Too large.")

    monkeypatch.setitem(priors._ANALYSES, "plant", refuse)
    found = priors.priors_document(two_rates())
    assert found.remarks == ("“plant” is left out. Too large.",) and found.joint_prior


def test_two_rates_carry_their_parameters_reasons_and_joint_prior():
    found = exported(two_rates())
    new, (correlation,), joint = found["quantities"][0], found["correlations"], found["joint_prior"]
    shape, rate = (new["prior"]["parameters"][name] for name in ("shape", "rate"))
    assert (new["prior"]["family"], new["unit"], new["lower"], new["upper"]) == ("gamma", "per year", 0, None)
    assert shape == pytest.approx(2.3506, abs=1e-4)
    assert stats.gamma(shape, scale=1 / rate).median() == pytest.approx(15)
    assert new["judgements"][0]["reason"] == "Published by Wilson and Farrow."
    assert (correlation["pearson"], correlation["plausible_range"]) == (0.6, [0.3, 0.85])
    assert [one["answer"]["method"] for one in correlation["judgements"]] == ["relation", "ae", "settled"]
    assert (joint["family"], joint["parameters"]["rho"], joint["settled"]) == ("bivariate_gamma", 0.6, True)


def test_percentiles_give_pearson_tukey_moments_and_a_dc_answer_gives_moments_only():
    prototype, operational, _ = exported(revie())["quantities"]
    assert prototype["pearson_tukey"] == pytest.approx({"mean": 2000, "sd": 2000 / 3.29})
    assert 0 < prototype["gamma_stand_in"]["gap"] < 0.1
    assert operational["prior"] is None
    assert operational["moments"] == pytest.approx({"mean": 2000, "sd": (2000**2 + 500**2) ** 0.5 / 3.29})
    assert operational["judgements"][0]["answer"]["method"] == "dc"


def test_a_rate_asked_as_an_mtbf_is_exported_per_unit_of_exposure():
    thirds = Tertiles(unit="mtbf_years", lower=1, median=2, upper=4)
    study = add(Study(name="S"), "Pump", thirds, exposure_unit="hours", rate_unit="mtbf_years")
    (pump,) = exported(study)["quantities"]
    assert pump["unit"] == "per hour"
    assert pump["quantiles"][1]["value"] == pytest.approx(1 / (2 * 8760))
    assert pump["judgements"][0]["answer"]["median"] == 2


def test_a_shifted_family_states_its_shift():
    shifted = exported(families())["quantities"][6]
    named = shifted["prior"]["parameters"]
    rebuilt = stats.gamma(named["shape"], loc=named["shift"], scale=1 / named["rate"])
    assert named["shift"] == -5 and rebuilt.mean() == pytest.approx(shifted["moments"]["mean"])


def test_pools_list_their_members_unless_they_have_a_closed_form():
    mixed, _, _, closed, numerical = (one["prior"] for one in exported(pools())["quantities"])
    members = [(one["weight"], one["distribution"]["family"]) for one in mixed["components"]]
    assert (mixed["family"], members) == ("mixture", [(0.5, "gamma"), (0.5, "lognormal")])
    assert closed["parameters"] == pytest.approx({"shape": 4.5, "rate": 1.5})
    assert numerical["family"] == "logarithmic_pool"


def test_a_joint_prior_says_where_a_gamma_stands_in():
    found = exported(study_of("stand in"))
    assert found["quantities"][0]["prior"]["family"] == "lognormal"
    assert found["joint_prior"]["marginals"][0]["family"] == "gamma"
    assert "uses the nearest" in found["joint_prior"]["remarks"][0]


def test_nothing_infinite_reaches_the_file():
    assert exported(pair("P", "gumbel", 1, gamma(2, 1), gamma(2, 5)))["joint_prior"]["parameters"]["theta"] is None
    assert exported(add(Study(name="S"), "Wide", lognormal(0, 30)))["quantities"][0]["prior"] is None


def test_what_cannot_be_used_is_explained_and_the_rest_is_exported():
    study = add(Study(name="S"), "Muddled", Percentiles(p05=9, p50=2, p95=1), lower=0)
    found = exported(settle(add(study, "Fine", normal(0, 1)), 0, 1, 1.5))
    muddled, fine = found["quantities"]
    assert muddled["prior"] is None and "cannot be used" in muddled["remarks"][0] and muddled["judgements"]
    assert fine["prior"]["parameters"] == {"mu": 0, "sigma": 1}
    assert found["correlations"][0]["pearson"] is None and "1.5" in found["correlations"][0]["remarks"][0]


def test_seed_questions_stay_out():
    assert [one["id"] for one in exported(example_panel())["quantities"]] == ["new", "old"]
