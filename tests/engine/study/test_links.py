import math

import pytest

from engine import InputError
from engine.study import answers, examples, judgements, links, paths, settling
from engine.study.borrowing.joint import joint_in_use
from engine.study.judgements import Topic, record
from tests.studies import panel
from tests.support import REFERENCE

PAIR = ("prototype", "test")


def assessed(answer, study=None, about=PAIR):
    topic = Topic(answer.method, about)
    return links.assess(record(study or examples.revie(), topic, answer), topic)


def test_revie_s_example_gives_the_reference_values():
    study, expected = examples.revie(), REFERENCE["dependence"]
    (dc,) = links.assessments(study, ("operational", "prototype"))
    (ae,) = links.assessments(study, PAIR)
    au = assessed(answers.AdjustedUncertainty(p05=1400, p50=2000, p95=2600))
    for found, method in ((dc, "dc"), (ae, "ae"), (au, "au")):
        assert found.dependence.correlation == pytest.approx(expected[method]["correlation"], abs=1e-6)
    operational = links.marginal(study, study.quantity("operational"))
    assert operational.implied
    assert operational.moments.sd == pytest.approx(expected["dc"]["sd_y"], abs=1e-3)


def test_concordance_between_normals_is_the_sine_formula():
    study = examples.revie()
    for quantity in PAIR:
        study = paths.put(study, ("quantities", quantity, "lower"), None)
        study = paths.put(study, ("quantities", quantity, "prior", "family"), "normal")
    found = assessed(answers.Concordance(probability=0.8), study)
    assert found.dependence.correlation == pytest.approx(math.sin(0.3 * math.pi), abs=1e-8)


@pytest.mark.parametrize(
    ("answer", "verdict", "sentence"),
    [
        (answers.AdjustedExpectation(observed_y=2500, adjusted_mean_x=1000), "cannot be used", "from 1696 to 2304"),
        (answers.AdjustedExpectation(observed_y=2500, adjusted_mean_x=2100), "inconsistent", "between 1696 and 2000"),
        (
            answers.AdjustedExpectation(observed_y=3000, adjusted_mean_x=2100),
            "cannot be used",
            "just what was expected",
        ),
        (answers.AdjustedUncertainty(p05=500, p50=2000, p95=3500), "cannot be used", "within 2000"),
        (answers.AdjustedUncertainty(p05=1000, p50=2000, p95=3000), "inconsistent", "between 0 and 2000"),
        (answers.StatedCorrelation(correlation=1.2), "cannot be used", "from -1 to 1"),
        (answers.StatedCorrelation(correlation=1), "inconsistent", "between 0 and 1"),
        (answers.Concordance(probability=0.3), "inconsistent", "between 50 and 100"),
        (answers.DirectCalculation(step=0, move=1, given_x=1, p05=1, p50=2, p95=3), "cannot be used", "step of 0"),
    ],
)
def test_a_doubtful_answer_comes_with_the_range_that_would_do(answer, verdict, sentence):
    found = assessed(answer)
    assert found.verdict == verdict
    assert sentence in found.problem


@pytest.mark.parametrize("unit", ["per_hour", "per_million_hours", "mtbf_hours"])
def test_a_change_of_unit_leaves_the_correlation_alone(unit):
    study = examples.two_rates()
    changed = paths.put(
        study, ("quantities", "old"), study.quantity("old").with_exposure_unit("hours").replace(rate_unit=unit)
    )
    before, after = (links.assessments(one, ("new", "old"))[0].dependence.correlation for one in (study, changed))
    assert after == pytest.approx(before, rel=1e-10)


def test_two_dc_answers_that_imply_each_other_do_not_loop():
    study = examples.revie()
    study = study.replace(judgements=tuple(found for found in study.judgements if len(found.about) == 2))
    study = paths.put(study, ("quantities", "prototype", "prior"), None)
    back = answers.DirectCalculation(step=1, move=1, given_x=2, p05=1, p50=2, p95=3)
    assert "Nothing usable" in assessed(back, study, ("operational", "prototype")).problem


def test_a_negative_correlation_is_kept_and_explained():
    topic = Topic("settled", ("new", "old"))
    study = record(examples.two_rates(), topic, answers.Settled(correlation=-0.3))
    assert settling.correlation_in_use(study, "old", "new").value == -0.3
    assert any("bivariate gamma holds only 0 to 1" in caution for caution in settling.cautions(study, topic))


def test_a_correlation_outside_its_own_range_is_not_used():
    study = record(
        examples.two_rates(), Topic("settled", ("new", "old")), answers.Settled(correlation=0.9, low=0, high=0.5)
    )
    with pytest.raises(InputError, match=r"from 0 to 0\.5"):
        settling.correlation_in_use(study, "new", "old")


def test_a_pooled_correlation_reaches_the_joint_prior_with_its_own_range():
    study = panel.fill(examples.two_rates())
    study = study.replace(borrowing=study.borrowing.replace(target="panel-spare"))
    study = record(study, Topic("settled", ("panel-spare", "old")), answers.Settled(correlation=0.9, low=0.8, high=1))
    joint = joint_in_use(study)
    assert joint.correlation == settling.correlation_in_use(study, "panel-spare", "old").value
    assert joint.plausible == (0.3, 0.5)
    assert "pool" in joint.origin


def test_answers_on_a_pair_are_described_in_the_words_of_their_questions():
    def said(answer):
        topic = judgements.Topic(answer.method, ("new", "old"))
        study = judgements.record(examples.two_rates(), topic, answer)
        return judgements.describe(study, judgements.latest(study, topic))

    assert said(answers.Concordance(probability=0.7)) == "a 70% chance that both are high or both low"
    assert said(answers.Relation(direction="none")) == "they are unrelated"
