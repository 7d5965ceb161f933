from engine.study import paths
from engine.study.borrowing.scenario import Equipment, Scenario


def fill(study):
    """An illustrative pinned scenario with every field set."""
    scenario = Scenario(
        target=Equipment(unit="years", rate_unit="per_year", mean=2, shape=3, exposure=1),
        related=Equipment(unit="hours", rate_unit="per_million_hours", form="weibull", mean=3e-4, exposure=9000),
        prior="gaussian",
        true_prior="frank",
        low=-0.2,
        high=0.6,
        correlation=0.3,
        criterion="absolute",
        horizon=2,
        part_cost=150,
        stop_cost=4000,
    )
    return paths.put(study, ("borrowing", "pinned"), scenario)
