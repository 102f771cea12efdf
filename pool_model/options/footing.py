"""Puts pools on one footing: the same length of time and, where that can be, the same claims.

The outlook draws a claim from the seed, the row's place, the period and the instalment. So pools
meet the same claims if they agree in those, and a pool that another period describes exactly is
restated in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.outlooks.projection import horizon_of
from pool_model.records.checked import unchecked_copy
from pool_model.scenario.columns import COLUMNS
from pool_model.scenario.model import Scenario
from pool_model.scenario.settings import SETTINGS, View, settings_in_use

_RATES = [key for key, column in COLUMNS.items() if column.kind == "rate"]
# The settings that depend on the period, and still mean the same when they are converted.
_CONVERTIBLE = {"instalments", "horizon", "periods_seen"}


@dataclass(frozen=True)
class Footing:
    """The pools as `given`, and how they are followed. `horizon` is in periods of the first."""

    given: Sequence[Scenario]
    horizon: float | None = None

    @cached_property
    def _named(self) -> list[str | None]:
        return [period_named(scenario.period) for scenario in self.given]

    @cached_property
    def unit(self) -> str:
        """What amounts and times are given by: the year, unless no period has a known length."""
        if any(self._named):
            return "year"
        words = {scenario.period for scenario in self.given}
        return words.pop() if len(words) == 1 else ""

    @cached_property
    def assumed_period(self) -> str:
        """What a period of unknown length is taken to be."""
        return next(filter(None, self._named), self.unit)

    @property
    def of_unknown_period(self) -> list[int]:
        """The pools whose period is taken to be the `assumed_period`, without their saying so."""
        places = enumerate(zip(self.given, self._named, strict=True))
        return [
            n for n, (pool, named) in places if not named and pool.period != self.assumed_period
        ]

    @cached_property
    def _timed(self) -> list[Scenario]:
        """Each pool with a period to go by, and with only its rule on show."""
        return [
            unchecked_copy(
                scenario,
                period=named or self.assumed_period,
                rules=(scenario.rules[scenario.shown_rule],),
                view=View(),
            )
            for scenario, named in zip(self.given, self._named, strict=True)
        ]

    @cached_property
    def own_lengths(self) -> list[float]:
        """Each pool's own horizon, in the `unit`."""
        return [horizon_of(scenario) / per_unit(scenario) for scenario in self._timed]

    @cached_property
    def length(self) -> float:
        """The one horizon, in the `unit`. Unless given it is the longest, which hides no ruin."""
        return self.horizon / per_unit(self._timed[0]) if self.horizon else max(self.own_lengths)

    @cached_property
    def scenarios(self) -> list[Scenario]:
        """The pools to follow, each with the one horizon and one rule."""
        model = next((each for each in self._timed if not _is_convertible(each)), self._timed[0])
        restated = (_in_period_of(model, scenario) for scenario in self._timed)
        return [
            unchecked_copy(scenario, horizon=float(f"{self.length * per_unit(scenario):.12g}"))
            for scenario in restated
        ]

    @property
    def has_same_claims(self) -> bool:
        """Whether a member who is in several of the pools has the same luck in each."""
        calendars = {(scenario.period, scenario.instalments) for scenario in self.scenarios}
        places = [{m.name: row for row, m in enumerate(s.members)} for s in self.scenarios]
        pairs = combinations(places, 2)
        return len(calendars) == 1 and all(a[n] == b[n] for a, b in pairs for n in a.keys() & b)


def per_unit(scenario: Scenario) -> int:
    """How many periods of one of a footing's scenarios make its unit."""
    return PERIODS_IN_YEAR.get(scenario.period, 1)


def _is_convertible(scenario: Scenario) -> bool:
    """A call for each month is not one for each year, and neither is a swing or a reinsurer."""
    timed = {key for key in settings_in_use(scenario) if SETTINGS[key].timed}
    return timed <= _CONVERTIBLE and scenario.plan.stop_loss is None


def _in_period_of(model: Scenario, scenario: Scenario) -> Scenario:
    """The same scheme in the model's period, if that is exact and gives it the model's claims."""
    old, new = per_unit(scenario), per_unit(model)
    is_paid_alike = scenario.instalments * old == model.instalments * new
    if old == new or not (is_paid_alike and _is_convertible(scenario)):
        return scenario
    members = tuple(
        unchecked_copy(
            member,
            **{key: rate * old / new for key in _RATES if (rate := getattr(member, key))},
        )
        for member in scenario.members
    )
    shock, seen = scenario.common_shock, scenario.periods_seen
    return unchecked_copy(
        scenario,
        period=model.period,
        instalments=model.instalments,
        members=members,
        common_shock=shock and unchecked_copy(shock, rate=shock.rate * old / new),
        periods_seen=seen and seen * new / old,
    )
