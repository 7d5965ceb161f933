import numpy as np
import pytest

from engine import BivariateGamma, InputError, fit_tertiles
from engine.files.tables import parse_table
from engine.study import examples as main_examples
from engine.study import paths
from engine.study.linked import examples, full_matrix, group_readings, groups, importing, lives
from engine.study.linked.exported import Exported, exported
from engine.study.linked.model import Counts, Likeness, StatedMatrix, Thirds, Unit
from engine.study.linked.report import sections
from engine.study.model import Study
from tests.linked_studies import clashing
from tests.studies.linked import fill
from tests.support import REFERENCE, public_file

RINGS = REFERENCE["piston_rings"]


def with_counts(*units, study=None, **fields):
    fields.setdefault("prior", Thirds(lower=11, median=15, upper=20))
    return paths.put(study or Study(name="Counts"), ("linked", "counts"), Counts(units=units, **fields))


def stated(correlation):
    return Likeness(by="correlation", correlation=correlation)


def test_the_piston_rings_give_the_published_means_in_both_versions():
    found = group_readings.result(examples.piston_rings(), "counts")
    assert found.intervals.adjusted.estimate == pytest.approx(np.ravel(RINGS["means"]), abs=0.02)
    assert found.other.estimate == pytest.approx(np.ravel(RINGS["untransformed_means"]), abs=0.02)


def test_the_centrifuge_cloths_give_the_reference_betas():
    reference, update = REFERENCE["centrifuge_cloths"], lives.analysis(examples.centrifuge_cloths()).update
    rows = np.array(reference["intervals"]) - 1
    assert update.a[rows] == pytest.approx(reference["a"], abs=1e-3)
    assert update.b[rows] == pytest.approx(reference["b"], abs=1e-3)


def test_unrelated_units_get_the_conjugate_answers_from_their_own_priors():
    units = Unit(failures=3, amount=2), Unit(failures=1, amount=4, lower=1, median=2, upper=3), Unit()
    update = group_readings.result(with_counts(*units, any_pair=stated(0)), "counts").update
    common, own = fit_tertiles(11, 15, 20), fit_tertiles(1, 2, 3)
    assert update.shapes == pytest.approx([common.shape + 3, own.shape + 1, common.shape])
    assert update.rates == pytest.approx([common.rate + 2, own.rate + 4, common.rate])


def test_a_quantitys_prior_is_converted_to_the_unit_of_the_exposures():
    def means(unit, size):
        units = Unit(failures=17, amount=size), Unit()
        revised = Likeness(lower=12 / size, upper=18.5 / size)
        study = with_counts(
            *units, study=main_examples.two_rates(), prior_quantity="old", exposure_unit=unit, any_pair=revised
        )
        return group_readings.result(study, "counts").update.means * size

    typed = with_counts(Unit(failures=17, amount=1), Unit(), any_pair=Likeness(lower=12, upper=18.5))
    expected = group_readings.result(typed, "counts").update.means
    assert means(None, 1) == pytest.approx(expected)
    assert means("hours", 8760) == pytest.approx(expected)


def test_two_rates_are_set_beside_the_bivariate_gamma():
    study = with_counts(
        Unit(failures=2, amount=0.25), Unit(failures=19, amount=2), any_pair=stated(0.6), link="untransformed"
    )
    found, prior = group_readings.result(study, "counts"), fit_tertiles(11, 15, 20)
    second = group_readings.exact_answers(found)[1]
    assert second.exact.mean == pytest.approx(
        BivariateGamma(prior.shape, prior.rate, 0.6).posterior([19, 2], [2, 0.25]).mean
    )
    logged = group_readings.result(paths.put(study, ("linked", "counts", "link"), "log"), "counts")
    assert [one.approximations["log"].mean for one in group_readings.exact_answers(logged)] == pytest.approx(
        logged.update.means
    )


def test_crossed_factors_ask_only_about_the_pairs_that_exist():
    one_leg = Counts(units=(Unit(first="N", second="1"), Unit(first="N", second="2")), structure="crossed")
    assert [(one.field, one.names) for one in groups.questions(one_leg)] == [("same_first", ("N 1", "N 2"))]
    assert len(groups.questions(examples.piston_rings().linked.counts)) == 3


@pytest.mark.parametrize(
    "text", ["1\n0.5 1\n? 0.4 1", "1,0.5,\n0.5,1,0.4\n,0.4,1", "1\t0,5\n\t1\t0,4\n\t\t1", "1; 0,5\n?\n?; 0,4"]
)
def test_a_full_matrix_is_read_as_people_write_it_and_its_unasked_pair_is_filled_in(text):
    rows = full_matrix.from_text(text)
    matrix = full_matrix.in_use(Counts(matrix=StatedMatrix(rows=rows)), "abc")
    assert matrix == pytest.approx(np.array([[1, 0.5, 0.2], [0.5, 1, 0.4], [0.2, 0.4, 1]]))
    assert full_matrix.from_text(full_matrix.as_text(rows)) == rows


def test_columns_are_guessed_and_a_missing_count_is_kept():
    table = parse_table("Leg,Compressor,Failures,Hours\nN,1,3,100\nN,2,,200\nS,1,0,50\n", "")
    imported = importing.units_from(table, "counts", importing.guess_unit_columns(table), None)
    counts = imported.into(Study(name="Imported")).linked.counts
    assert counts.units[1] == Unit(first="N", second="2", amount=200)
    assert (counts.first_factor, counts.second_factor) == ("Leg", "Compressor")
    assert "row 3" in imported.notes[0]


def test_angina_gives_its_published_actuarial_curve():
    table = parse_table(public_file("angina.csv").read_bytes(), "angina.csv")
    study = importing.lives_from(table, importing.guess_life_columns(table)).into(Study(name="Angina"))
    rows = lives.reliability_rows(lives.table_of(study.linked.lives), None)
    assert [row["Actuarial"] for row in rows] == pytest.approx(table.frame["ref_surv_at_start"][1:].tolist(), abs=1e-7)


def test_everything_stored_survives_json_and_is_reported_and_exported():
    study = fill(main_examples.two_rates())
    assert Study.model_validate_json(study.model_dump_json()) == study
    assert len(sections(study)) == 4
    found = exported(study)
    assert found.problems == ()
    assert Exported.model_validate_json(found.model_dump_json()) == found
    assert found.trials.members[2].own_data[0] == pytest.approx(found.trials.members[2].prior[0] + 4)
    assert [member.observed for member in found.network.members] == [None, 12, None]


def test_a_study_with_nothing_linked_adds_nothing_and_a_clash_becomes_a_warning():
    assert (sections(main_examples.two_rates()), exported(main_examples.two_rates())) == ([], None)
    (section,) = sections(clashing())
    assert section.blocks[-1].style == "warning"
    assert "cannot all hold" in exported(clashing()).problems[0]


@pytest.mark.parametrize(
    ("unit", "complaint"),
    [
        (Unit(name="B", failures=1.5, amount=1), "“B”.*whole"),
        (Unit(name="B", failures=2), "“B” has a count but no exposure"),
        (Unit(name="B", failures=2, amount=0), "“B” is 2 but its exposure is 0"),
        (Unit(name="B", lower=1), "“B” has only part"),
        (Unit(name="B", lower=3, median=2, upper=1), "“B” cannot be used"),
        (Unit(name="A"), "“A” is used 2 times"),
    ],
)
def test_a_bad_row_is_named(unit, complaint):
    with pytest.raises(InputError, match=complaint):
        group_readings.result(with_counts(Unit(name="A"), unit, any_pair=stated(0.5)), "counts")


def test_tertiles_too_wide_for_one_version_are_refused():
    vague = paths.put(examples.piston_rings(), ("linked", "counts", "prior", "lower"), 1e-300)
    with pytest.raises(InputError, match="too far apart for the untransformed"):
        group_readings.result(paths.put(vague, ("linked", "counts", "link"), "untransformed"), "counts")
