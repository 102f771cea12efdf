"""Step 1: all that is known before a claim is drawn, for each part of each period.

No other step knows how long a period is, or how a contribution becomes net income. They see only
that by the end of part p an account that asks dues of c has received

    c·Dₚ + Oₚ,

where D is the net income from one unit of dues and O is net income from elsewhere, both as running
totals. Households, dues, grants and costs that change by plan are a change to D and O alone. What
depends on the claims, such as a levy, is in `committee`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pool_model.language.units import PERIODS_IN_YEAR, period_named
from pool_model.outlooks.calendar import Calendar
from pool_model.records.checked import unchecked_copy
from pool_model.ruin import CERTAIN_LOAD
from pool_model.scenario.model import Scenario
from pool_model.scenario.plan import Plan
from pool_model.scenario.pool import Pool
from pool_model.support.arrays import Floats
from pool_model.support.limits import HOLDS

_USUAL_YEARS, _USUAL_PERIODS = 5, 5
# A rise in prices of e⁷⁰ is far past any money, and far short of overflow.
_MOST_LOG_PRICE = 70


def horizon_of(scenario: Scenario) -> float:
    """The pool's horizon. If it has none: five years, or five periods of unknown length."""
    return scenario.horizon or _usual_horizon(scenario)


def _usual_horizon(scenario: Scenario) -> float:
    period = period_named(scenario.period)
    return _USUAL_YEARS * PERIODS_IN_YEAR[period] if period else _USUAL_PERIODS


def horizon_for_scripts(scenario: Scenario) -> float:
    """The pool's horizon. If it has none: five periods, which released scripts rely on."""
    return scenario.horizon or _USUAL_PERIODS


def ruin_horizon(scenario: Scenario) -> float | None:
    """The time that the members' exact risks covered when the pool was saved. None is for ever."""
    return horizon_of(scenario) if scenario.view.within_horizon else None


def planned(scenario: Scenario, key: str, periods: int) -> Floats:
    """One of the plan's lists, for so many periods. Grants end with it, and the others hold on."""
    typed: Sequence[float] = getattr(scenario.plan, key)
    after = typed[-1] if typed and key != "grants" else 0
    if key == "households" and not typed:
        after = sum(member.count for member in scenario.members)
    return np.array([*typed, *[after] * (periods - len(typed))][:periods], float)


@dataclass(frozen=True)
class Money:
    """What some accounts start with, take in and may ask for. Instalments arrive as a part begins.

    An account stands for `households` of today, and for `growth` times as many in each period.
    """

    projection: "Projection"  # untranslated: a type
    households: float
    growth: Floats  # by period
    reserve: Floats  # by account
    dues: Floats  # by account: the contribution that is asked in the first period
    expected: Floats  # by account: what it is expected to pay in a period, with today's figures
    reinsured: Floats  # by account: its part of the reinsurer's price and repayments
    from_elsewhere: Floats  # by part and account: O, the net income so far that is not dues

    @cached_property
    def from_dues(self) -> Floats:
        """By part, D: the net income so far from one unit of dues, if they are never reviewed."""
        return self.received(self.projection.dues_index)

    def received(self, index: Floats) -> Floats:
        """By part, the net income so far from one unit of dues times this index, by period."""
        each = (self.projection.net * self.growth).reshape(-1, *[1] * (index.ndim - 1))
        return self.projection.calendar.so_far(index * each)

    @cached_property
    def call_room(self) -> Floats:
        """By period, the most net income that calls can bring."""
        limit = self.projection.plan.call_limit
        return self.projection.net * limit * self.households * self.growth

    @cached_property
    def expected_so_far(self) -> Floats:
        """By period and account, what it is expected to have paid by the period's end."""
        return np.outer((self.growth * self.projection.prices).cumsum(), self.expected)


class Projection:
    """A pool's households, money and prices until a horizon. Its own arrays are by period."""

    def __init__(self, scenario: Scenario, horizon: float) -> None:
        self.pool, self.plan = Pool(scenario), scenario.plan
        self.calendar = Calendar(horizon, scenario.instalments)
        # What reaches an account, of each unit of dues, levies or calls that is asked for.
        self.net = self.pool.terms.net_income(1.0)
        self.households, self.grants, self.fixed_costs = (
            planned(scenario, key, self.calendar.periods)
            for key in ("households", "grants", "fixed_costs")
        )
        self.growth: Floats = self.households / self.pool.count.sum()
        # The factors on every amount that is claimed, and on the dues.
        self.prices = self._compounded(scenario.cost_trend)
        self.dues_index = self._compounded(self.plan.contribution_trend)
        self.expected_claims: Floats = self.pool.all_losses.sum() * self.growth * self.prices
        cover = self.plan.stop_loss
        self.reinsurance_price: Floats = (cover.price if cover else 0.0) * self.expected_claims

    def _compounded(self, trend: float) -> Floats:
        logs = np.arange(self.calendar.periods) * math.log1p(trend)
        return np.asarray(np.exp(np.minimum(logs, _MOST_LOG_PRICE)))

    @property
    def grows(self) -> bool:
        """Whether the households are ever other than today's."""
        return bool((self.growth != 1).any())

    @cached_property
    def fund(self) -> Money:
        """One account for all households together."""
        pool, count = self.pool, self.pool.count[None]
        figures = count @ pool.reserve, count @ pool.contribution, count @ pool.subsidy
        losses = pool.all_losses.sum(keepdims=True)
        return self._money(float(count.sum()), self.growth, *figures, losses, np.ones(1))

    @cached_property
    def sides(self) -> list[Money]:
        """An account for one household of each row: alone, and then under each rule."""
        pool, scenario = self.pool, self.pool.scenario
        figures = pool.reserve, pool.contribution, pool.subsidy
        alone = self.growth if scenario.baseline == "group" else np.ones_like(self.growth)
        sides = [self._money(1, alone, *figures, pool.expected, np.zeros(pool.size))]
        for rule in scenario.rules:
            pays = pool.under(rule).payments(pool.matrix(rule))
            each = pays / pool.count
            sides.append(self._money(1, self.growth, *figures, each, each / (pays.sum() or 1)))
        return sides

    def _money(
        self,
        households: float,
        growth: Floats,
        reserve: Floats,
        dues: Floats,
        subsidy: Floats,
        expected: Floats,
        reinsured: Floats,
    ) -> Money:
        # Its part of what the whole scheme is given and spends.
        part = households * growth / self.households
        given = np.outer(subsidy, growth) + part * self.grants
        spent = part * self.fixed_costs + np.outer(reinsured, self.reinsurance_price)
        other = self.pool.terms.net_income(np.zeros_like(given), given) - spent
        elsewhere = self.calendar.so_far(other.T)
        return Money(self, households, growth, reserve, dues, expected, reinsured, elsewhere)

    def with_plan_parts(self, keys: Sequence[str]) -> "Projection":  # untranslated: a type
        """The same pool with only these parts of its plan."""
        plan = Plan(**{key: getattr(self.plan, key) for key in keys})
        return Projection(unchecked_copy(self.pool.scenario, plan=plan), self.calendar.horizon)

    @property
    def first_losing_period(self) -> int | None:
        """The period, counted from 0, from which claims and costs take all that the fund can raise.

        Money that lasts until the horizon may run out soon after, so this looks twice as far, and
        at least twice the usual horizon. None if the fund is not losing money by then.
        """
        scenario = self.pool.scenario
        periods = math.ceil(2 * max(self.calendar.horizon, _usual_horizon(scenario)))
        # Whole periods are enough, and far fewer than their parts.
        far = Projection(unchecked_copy(scenario, instalments=1), periods)
        fund, cover = far.fund, self.plan.stop_loss
        income = fund.dues * far.net * far.growth * far.dues_index + fund.call_room
        income += np.diff(fund.from_elsewhere[:, 0], prepend=0)
        # The part of the claims that neither a levy nor the reinsurer gives back.
        left = min(cover.above if cover else 1, 1) - self.net * self.plan.levy
        claims = far.expected_claims * (0 if abs(left) < HOLDS else left)
        losing = (claims > income) | ((claims > 0) & (claims >= CERTAIN_LOAD * income))
        return periods - int(np.append(losing[::-1], False).argmin()) if losing[-1] else None

    @property
    def dues_follow_claims(self) -> bool:
        """Whether some dues are priced, so that they change when a mean claim does."""
        return bool((~self.pool.typed & (self.pool.expected > 0)).any())

    def loading_for(self, dues: float) -> float | None:
        """The safety loading at which the fund would ask these dues in all.

        None if some dues do not follow the loading: those that are typed, or that a subsidy covers.
        """
        pool = self.pool
        priced = pool.contribution[pool.expected > 0]
        if pool.typed.any() or not (len(priced) and priced.all()):
            return None
        more = pool.terms.net_income(dues - float(self.fund.dues[0]))
        return pool.scenario.loading + more / float(pool.all_losses.sum())
