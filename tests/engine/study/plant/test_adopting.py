import numpy as np
import pytest

from engine import InputError
from engine.files.tables import parse_table
from engine.study import beliefs, editing, examples, judgements, paths, settling
from engine.study.answers import Percentiles, Tertiles
from engine.study.borrowing.joint import joint_in_use, pair_in_use
from engine.study.model import Study
from engine.study.plant import adopting, correlations, datasets, example, expert_answers, keeping, pool_results
from engine.study.plant.warnings import trend_warning
from engine.study.quantity import OWNER, PriorChoice
from engine.study.workshop.panel_example import example_panel
from engine.study.workshop.panel_seeds import add_seed


def kept(text, study=None):
    study = keeping.add_dataset(study or Study(name="S"), parse_table(text), "Sheet", "d")
    return study, study.plant.datasets[-1]


def offered(study):
    data = datasets.data_in_use(study)
    found = correlations.candidates(study, data, pool_results.quick_intervals(data, 0.9))
    return {candidate.source: candidate for candidate in found}


@pytest.mark.parametrize("scale", [1.0, 1.7, "estimate"])
@pytest.mark.parametrize(("start", "hours"), [(lambda: Study(name="S"), 1), (examples.two_rates, 8760)])
def test_the_adopted_figures_give_the_pools_own_estimate(start, hours, scale):
    study = paths.put(example.with_example_log(start()), ("plant", "datasets", "machines", "scale"), scale)
    data, fitted = datasets.data_in_use(study), offered(study)["data"]
    study = adopting.adopt_correlation(adopting.adopt_counts(adopting.adopt_prior(study, data), data, 3), data, fitted)
    joint = joint_in_use(study)
    pair = joint.target, joint.related
    posterior = joint.prior.posterior(
        [one.failures for one in pair], [one.working_exposure(one.exposure) for one in pair]
    )
    assert posterior.mean == pytest.approx(pool_results.shrinkage(data, 0.9).estimate[3] * hours, rel=1e-9)
    assert len(study.rates) == 2 and trend_warning(study, joint.target) is None


def test_the_experts_value_outlasts_the_adoption_of_another():
    study = example.with_example_log(examples.two_rates())
    data = datasets.data_in_use(study)
    assert (
        settling.correlation_in_use(adopting.adopt_prior(study, data, offered(study)["data"]), "new", "old").value
        == 0.6
    )
    for source in ("minimax", "data", "experts"):
        candidate = offered(study)[source]
        study = adopting.adopt_correlation(study, data, candidate)
        settled = settling.correlation_in_use(study, "new", "old")
        assert (settled.value, settled.plausible) == (candidate.value, candidate.plausible)
        assert offered(study)["experts"].value == 0.6 and settled.judgements[0].reason


def test_rates_in_another_kind_of_unit_are_refused_and_new_ones_offered():
    study, _ = kept("Part,Failures,Cycles\na,1,100\nb,20,100\nc,5,100\n", examples.two_rates())
    data = datasets.data_in_use(study)
    with pytest.raises(InputError, match="cannot be converted"):
        adopting.adopt_counts(study, data, 0)
    study = adopting.adopt_counts(adopting.with_new_rates(study, data), data, 1)
    assert pair_in_use(study)[0].failures == 20 and study.quantities[:2] == examples.two_rates().quantities


def test_a_pool_with_no_spread_is_explained_and_gives_no_prior():
    study, _ = kept("Part,Failures,Hours\na,5,100\nb,5,100\nc,5,100\n")
    data = datasets.data_in_use(study)
    assert "pooled rate, 0.05 per hour" in pool_results.headline(data, 0.9)
    with pytest.raises(InputError, match="no spread"):
        adopting.adopt_prior(study, data)


def test_a_trend_follows_the_figures_for_as_long_as_they_are_in_use():
    rows = [f"{time:.1f},{'abbbbbbbbc'[index % 10]}" for index, time in enumerate(1000 * np.arange(1, 81) ** 0.3)]
    study, _ = kept("\n".join(["Hours,Cause", *rows]))
    data = datasets.data_in_use(study)
    study = keeping.remove_dataset(adopting.adopt_counts(adopting.adopt_prior(study, data), data, 1), "d")
    rate = study.rates[0]
    assert "prior and counts from the log “Sheet”. The failure rate is not constant: it rises" in trend_warning(
        study, rate
    )
    study = paths.put(study, ("quantities", rate.id, "failures"), 3)
    assert "takes its prior from" in trend_warning(study, study.rates[0])
    study = editing.use_prior(study, rate.id, PriorChoice(source="tertiles"))
    assert trend_warning(study, study.rates[0]) is None


def test_a_sheet_of_answers_becomes_experts_quantities_and_judgements():
    study, dataset = kept(
        "Expert,Quantity,Unit,5%,25%,50%,95%,Reason\n"
        "Expert A,new COMPRESSOR,failures/h,0.001,,0.002,0.004,Hot\n"
        "Expert B,Seal life,months,9,7,4,30,\n"
        "expert a,Valve,per million cycles,1,2,3,9,\n",
        examples.two_rates(),
    )
    assert "do not rise" in expert_answers.plan(study, dataset).preview[1]["Remark"]
    study = expert_answers.add_answers(study, dataset)
    assert [expert.name for expert in study.experts[1:]] == ["Expert A", "Expert B"]
    assert [(one.unit, one.exposure_unit) for one in study.quantities[2:]] == [("months", None), ("", "cycles")]
    said = judgements.latest(study, judgements.Topic("percentiles", ("new",), study.experts[1].id))
    assert (said.answer, said.reason) == (Percentiles(unit="per_hour", p05=0.001, p50=0.002, p95=0.004), "Hot")
    belief = beliefs.own_belief(study, study.quantity("new"), study.experts[1].id)
    assert belief.moments.mean == pytest.approx(8760 * (0.63 * 0.002 + 0.185 * 0.005))
    assert expert_answers.add_answers(study, dataset) == study


def test_thirds_are_tertiles_and_a_unit_that_does_not_convert_stops_the_import():
    text = "Expert,Quantity,Unit,33%,50%,67%\nExpert A,Old compressor,{},1,2,3\n"
    added = expert_answers.add_answers(*kept(text.format("per year"), examples.two_rates()))
    assert added.judgements[-1].answer == Tertiles(unit="per_year", lower=1, median=2, upper=3)
    with pytest.raises(InputError, match=r"row 2.*“per km” cannot be converted"):
        expert_answers.add_answers(*kept(text.format("per km"), examples.two_rates()))


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ("per year", ("per_year", "years")),
        ("1/h", ("per_hour", "hours")),
        ("Failures per million hours", ("per_million_hours", "hours")),
        ("MTBF (years)", ("mtbf_years", "years")),
        ("hours between failures", ("mtbf_hours", "hours")),
        ("hours", None),
    ],
)
def test_units_of_rate_as_people_write_them(stated, expected):
    assert expert_answers.rate_unit_named(stated) == expected


def test_the_experts_pool_is_their_value_and_gives_way_only_when_another_is_adopted():
    study = example_panel()
    unagreed = tuple(one for one in study.judgements if (one.expert, one.answer.method) != (OWNER, "settled"))
    study = example.with_example_log(study.replace(judgements=unagreed))
    data, found = datasets.data_in_use(study), offered(study)
    assert found["experts"].value == pytest.approx((0.6 + 0.8 + 0.4) / 3)
    assert "correlation is 0.6" in adopting.holdings(study, data)
    kept_pool = settling.correlation_in_use(adopting.adopt_prior(study, data, found["data"]), "new", "old")
    assert kept_pool.value == found["experts"].value
    adopted = adopting.adopt_correlation(study, data, found["data"])
    assert settling.correlation_in_use(adopted, "new", "old").value == found["data"].value


def test_a_study_whose_only_rates_are_seed_questions_gets_new_ones():
    study = example.with_example_log(add_seed(add_seed(examples.two_rates(), "new"), "old"))
    adopted = adopting.adopt_prior(study, datasets.data_in_use(study))
    assert [rate.name for rate in pair_in_use(adopted)] == ["One cause (Machine A)", "One cause (Machine B)"]


def test_a_rate_is_named_after_whose_figures_it_has_until_the_user_names_it():
    study = example.two_machines()
    data = datasets.data_in_use(study)
    study = adopting.adopt_counts(adopting.adopt_prior(study, data), data, None)
    assert study.rates[0].name == "Machine A" and "is for one cause" in adopting.mismatch(study, data)
    study = adopting.adopt_counts(study, data, 3)
    assert study.rates[0].name == f"{data.labels[3]} (Machine A)" and adopting.mismatch(study, data) is None
    study = adopting.adopt_counts(paths.put(study, ("quantities", study.rates[0].id, "name"), "Mine"), data, 4)
    assert [rate.name for rate in study.rates] == ["Mine", f"{data.labels[4]} (Machine B)"]
    study, _ = kept("Pump,Failures,Hours\nP1,1,100\nP2,20,100\n", adopting.with_new_rates(study, data))
    assert pair_in_use(adopting.adopt_counts(study, datasets.data_in_use(study), 1))[0].name == "P2"
