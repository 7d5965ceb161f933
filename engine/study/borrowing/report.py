"""The report's part on the posterior."""

from collections.abc import Iterator

from .. import beliefs
from ..export.blocks import Block, Chart, Paragraph, Role, Section, Series, Table, section_of
from ..model import Study
from . import cautions, families, posterior, results
from .joint import joint_in_use, rates_in_use
from .posterior import Case
from .sensitivity import learning_sentence, sensitivity

_ROLES: dict[str, Role] = {posterior.PRIOR: "prior", posterior.OWN: "data", posterior.BORROWING: "posterior"}


def sections(study: Study) -> list[Section]:
    if not any(rate.prior for rate in study.rates):
        return []
    rates = rates_in_use(study)
    found = []
    if len(rates) == 2 and all(rate.prior for rate in rates):
        found.append(section_of("The joint prior", _joint_prior(study)))
    if any(rate.failures is not None for rate in rates):
        found.append(section_of("The posterior", _posterior(study)))
    return found


def _joint_prior(study: Study) -> Iterator[Block]:
    joint = joint_in_use(study)
    basis = posterior.basis_sentence(Case(joint.target, joint.stated[0], joint))
    yield Paragraph(f"“{joint.target.name}” borrows from “{joint.related.name}”. {basis}", "lead")
    yield Paragraph(families.option(joint, joint.family).sentence)
    yield from (Paragraph(note, "warning") for note in joint.notes)
    rows = [
        {"Rate": rate.name, "Prior": beliefs.describe_distribution(prior), "For values": rate.working_view.label}
        for rate, prior in zip((joint.target, joint.related), joint.marginals, strict=True)
    ]
    yield Table("Each rate's prior within the joint prior", rows)
    if joint.family != "bivariate_gamma":
        yield Table("The correlation on each copula's own scales", families.strength_rows(joint))


def _posterior(study: Study) -> Iterator[Block]:
    rates, level = rates_in_use(study), study.settings.interval_level
    yield Table("The data", results.data_rows(rates))
    yield from (Paragraph(warning, "warning") for rate in rates for warning in cautions.about_record(study, rate))
    for rate in rates:
        if rate.prior is not None:
            yield section_of(rate.name, _one_rate(study, rate.id, level))


def _one_rate(study: Study, quantity_id: str, level: float) -> Iterator[Block]:
    case = posterior.case_in_use(study, study.quantity(quantity_id))
    view = case.quantity.view
    yield Paragraph(posterior.estimate_sentence(case, level), "lead")
    if case.joint:
        yield Paragraph(f"{posterior.borrowing_sentence(case, level)} {posterior.basis_sentence(case)}")
    else:
        yield from (Paragraph(note, "warning") for note in cautions.departures(case))
    yield from (Paragraph(warning, "warning") for warning in cautions.warnings(case))
    found = results.comparison(case, level)
    curves = [Series(name, x.tolist(), y.tolist(), _ROLES.get(name, "other")) for name, (x, y) in found.curves.items()]
    yield Chart(
        "Before and after the data",
        f"{case.quantity.name} ({view.label})",
        "Probability density",
        curves,
        found.axis.log,
    )
    yield Table("The estimates", results.estimate_rows(found.estimates, view, level))
    ahead = results.forecast(case, level)
    yield Paragraph(ahead.sentence)
    yield Table(f"Failures in the next {ahead.horizon}", ahead.rows)
    if case.joint and case.is_target:
        yield from _sensitivity(case, level)


def _sensitivity(case: Case, level: float) -> Iterator[Block]:
    view, moving = case.quantity.view, sensitivity(case, level)
    yield Paragraph(moving.sentence + (f" {learning_sentence(case)}" if case.averaged else ""))
    lines: list[tuple[str, Role]] = [("Estimate", "posterior"), ("Interval from", "prior"), ("Interval to", "prior")]
    series = [
        Series(name, moving.correlations.tolist(), values.tolist(), role)
        for (name, role), values in zip(lines, (moving.values, moving.lows, moving.highs), strict=True)
    ]
    yield Chart("How the estimate moves with the correlation", "Correlation ρ", f"Estimate ({view.label})", series)
    sentence, rivals = families.side_by_side(case, level)
    yield Paragraph(sentence)
    yield Table(
        "The estimate under each joint prior", results.estimate_rows(rivals.estimates, view, level, "Joint prior")
    )
