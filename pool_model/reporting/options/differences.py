"""The terms in which the options differ, in plain words. What they have in common is left out."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import amount, listed, period_word, periods, share
from pool_model.language.retelling import retold_names
from pool_model.options.figures import PoolOption, Weighing
from pool_model.options.footing import per_unit
from pool_model.records.checked import unchecked_copy
from pool_model.reporting.report.words import claim_sizes
from pool_model.reporting.terms import BASELINES, FAIR_TO
from pool_model.scenario.columns import COLUMNS
from pool_model.scenario.plan_amounts import ABOVE, LEVY, PRICE, fixed_benefit, money_unit
from pool_model.scenario.settings import SETTINGS, setting_value
from pool_model.severity import Mixture
from pool_model.severity.base import Severity
from pool_model.severity.bounded import Discrete
from pool_model.support.limits import HOLDS

# Translators: it stands in a table, for a term such as a ceiling that an option does not have.
NONE = Message("none")
_MOST_NAMED, _MOST_LISTED, _LONGEST_NAME = 3, 5, 30
# A row takes the first of these that tells its values apart.
_DIGITS = (4, 6, 10)
# These change no figure, or have a row of their own.
_NOT_LISTED = {"title", "notes", "records/covering", "horizon", "period", "instalments", PRICE}
_CHOICES = {"baseline": BASELINES, "fair_to": FAIR_TO}
_MEMBER_LABELS = {
    "count": Message("Households"),
    "contribution": Message("Contribution a {period}"),
    "reserve": Message("Reserve of a household"),
    "limit": Message("Ceiling"),
    "claim_rate": Message("Claims a {period}"),
    "subsidy": Message("Subsidy a {period}"),
    "claims_seen": Message("Past claims behind the figures"),
}
_SETTING_LABELS = {
    ABOVE: Message("Reinsurance (stop-loss)"),
    "plan/households": Message("Households in each {period}"),
    "plan/grants": Message("Grants in each {period}"),
    "plan/fixed_costs": Message("Fixed costs in each {period}"),
}
_MEMBER_KEYS = (
    *("count", "contribution", "reserve", "limit", "deductible", "subsidy"),
    *("claim_rate", "family", "shock_exposure", "claims_seen"),
)
# The terms that say what the world is like, which no committee can choose.
ASSUMPTIONS = {
    *("claim_rate", "family", "shock_exposure", "claims_seen", "common_shock"),
    *("guess_error", "period_swing", "cost_trend", "collection_rate", "periods_seen"),
}


class Difference(NamedTuple):
    """One term, by its key in the scenario file, with what each option has."""

    key: str
    label: str
    cells: list[str]


def differences(weighing: Weighing) -> list[Difference]:
    options, unit = weighing.options, weighing.footing.unit
    columns = (_member_column(options, key, unit) for key in _MEMBER_KEYS)
    found = [_roster(options), *filter(None, columns), *_rules(options)]
    found += [*_calendar(weighing), *_settings(options, unit), _shocks(options, unit)]
    # What the committee decides comes before what it assumes.
    return sorted(filter(None, found), key=lambda row: row.key in ASSUMPTIONS)


def short(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's text, cut to fit a cell."""
    return name if len(name) <= longest else name[: longest - 1].rstrip() + "…"


def _exact(value: Any) -> Any:
    """A value without the last digits, which converting a period may change."""
    if isinstance(value, tuple):
        return tuple(map(_exact, value))
    return float(f"{value:.10g}") if isinstance(value, float) else value


def _varies(values: Sequence[Hashable]) -> bool:
    return len(set(map(_exact, values))) > 1


def _row(
    key: str, label: str, values: Sequence[Hashable], write: Callable[[int], list[str]]
) -> Difference | None:
    """The row, if the values differ. `write` gives its cells with so many digits."""
    if not _varies(values):
        return None
    kinds = len(set(map(_exact, values)))
    tries = [write(digits) for digits in _DIGITS]
    return Difference(key, label, next((t for t in tries if len(set(t)) >= kinds), tries[0]))


def _roster(options: Sequence[PoolOption]) -> Difference | None:
    names = [[member.name for member in option.scenario.members] for option in options]
    common = set(names[0]).intersection(*names)

    def cell(own: list[str]) -> str:
        count = tr_plural("{count} member", "{count} members", len(own))
        more = listed([short(name) for name in own if name not in common])
        return tr("{members}, with {names}", members=count, names=more) if more else count

    rosters = [frozenset(own) for own in names]
    return _row("members", tr("Members"), rosters, lambda _: list(map(cell, names)))


def _member_values(option: PoolOption, key: str) -> dict[str, Any]:
    """By name. Rates are by the unit of time, and dues are as asked, whether typed or priced."""
    members, values = option.scenario.members, list[Any]()
    if key == "family":
        values = [unchecked_copy(m.severity, limit=None, deductible=0.0) for m in members]
    elif key in {"limit", "deductible"}:
        values = [getattr(member.severity, key) for member in members]
    elif key in {"contribution", "shock_exposure"}:
        values = (
            option.pool.contribution if key == "contribution" else option.pool.exposure
        ).tolist()
    else:
        values = [getattr(member, key) for member in members]
    if COLUMNS[key].kind == "rate":
        values = [value * per_unit(option.scenario) for value in values]
    return {member.name: _exact(value) for member, value in zip(members, values, strict=True)}


def _member_value(value: Any, digits: int) -> str:
    if isinstance(value, Discrete | Mixture):
        # Their words may leave out what differs.
        mean = tr("mean {value}", value=amount(value.loss_mean, digits))
        return f"{short(claim_sizes(value), 55)}, {mean}"
    if isinstance(value, Severity):
        return short(claim_sizes(value), 70)
    return amount(value, digits) if value else NONE()


def _member_column(options: Sequence[PoolOption], key: str, unit: str) -> Difference | None:
    """The members whose value is not the same in all the options that have them."""
    tables = [_member_values(option, key) for option in options]
    names = list(dict.fromkeys(name for table in tables for name in table))
    if set(names).intersection(*tables):
        names = [name for name in names if _varies([t[name] for t in tables if name in t])]
    elif not _varies([frozenset(table.values()) for table in tables]):
        return None

    def cell(table: dict[str, Any], digits: int) -> str:
        own = {name: _member_value(table[name], digits) for name in names if name in table}
        if len(own) == len(table) and len(set(table.values())) == 1:
            return _member_value(next(iter(table.values())), digits)
        said = [tr("{name}: {value}", name=short(name), value=text) for name, text in own.items()]
        if len(said) > _MOST_NAMED:
            rest = len(said) - _MOST_NAMED + 1
            said[_MOST_NAMED - 1 :] = [tr_plural("and {count} more", "and {count} more", rest)]
        return "\n".join(said) or "–"

    label = _MEMBER_LABELS.get(key) or COLUMNS[key].label
    assert label is not None
    values = [tuple(table.get(name, "") for name in names) for table in tables]
    return _row(
        key, label(period=period_word(unit)), values, lambda n: [cell(t, n) for t in tables]
    )


def _rules(options: Sequence[PoolOption]) -> Iterator[Difference | None]:
    """In a pool of one row, the rule makes no difference."""
    if all(option.pool.size == 1 for option in options):
        return
    rules = [option.scenario.rules[0] for option in options]
    names = [short(retold_names([rule])[0], 60) for rule in rules]
    kinds = [(rule.kind, rule.matrix) for rule in rules]
    if _varies(names):
        yield _row("rule", tr("Rule"), kinds, lambda _: names)
    if len(set(zip(names, kinds, strict=True))) > len(set(names)):
        yield _typed_shares(options)

    def shared(retention: float, digits: int) -> str:
        if not retention:
            return tr("all of each claim")
        return tr("the part of a claim above {sum}", sum=amount(retention, digits))

    kept = [rule.retention for rule in rules]
    yield _row("retention", tr("Members share"), kept, lambda n: [shared(d, n) for d in kept])


def _typed_shares(options: Sequence[PoolOption]) -> Difference | None:
    """For rules that their names do not tell apart: the share that differs most."""
    places = [{m.name: row for row, m in enumerate(o.scenario.members)} for o in options]
    names = [name for name in places[0] if all(name in own for own in places)]
    rows = [[own[name] for name in names] for own in places]
    shares = np.array([o.answer.matrix[np.ix_(r, r)] for o, r in zip(options, rows, strict=True)])
    gaps = np.ptp(shares, axis=0)
    if not (count := int((gaps > HOLDS).sum())):
        return None
    payer, claimant = divmod(int(gaps.argmax()), len(names))
    who = {"payer": short(names[payer]), "claimant": short(names[claimant])}
    values = shares[:, payer, claimant].tolist()

    def cell(value: float, digits: int) -> str:
        return tr(
            "{payer} pays {part} of a claim from {claimant}", part=share(value, digits), **who
        )

    label = tr_plural("{count} share", "{count} shares, most of all", count)
    return _row("matrix", label, values, lambda n: [cell(value, n) for value in values])


def _calendar(weighing: Weighing) -> Iterator[Difference | None]:
    words = [short(period_word(scenario.period)) for scenario in weighing.footing.given]
    yield _row("period", tr("Period"), words, lambda _: words)
    counts = [o.scenario.instalments * per_unit(o.scenario) for o in weighing.options]
    label = tr("Instalments a {period}", period=period_word(weighing.footing.unit))
    yield _row("instalments", label, counts, lambda _: list(map(amount, counts)))


def _settings(options: Sequence[PoolOption], unit: str) -> Iterator[Difference | None]:
    """Every other setting, from their table, so that a new one is listed too."""
    own_periods = {option.scenario.period for option in options}
    period = period_word(own_periods.pop() if len(own_periods) == 1 else "")
    for key, setting in SETTINGS.items():
        if key in _NOT_LISTED or not setting.label or setting.kind == "lines":
            continue
        if key == "loading" and all(option.pool.typed.all() for option in options):
            continue
        label = _SETTING_LABELS.get(key, setting.label)(period=period)
        values = [_setting_value(option, key) for option in options]
        yield _row(key, label, values, partial(_setting_cells, options, key))
    seen = [(o.scenario.periods_seen or 0) / per_unit(o.scenario) for o in options]
    yield _row(
        "periods_seen",
        tr("Time that the past claims cover"),
        seen,
        lambda digits: [periods(time, unit, digits) if time else NONE() for time in seen],
    )


def _setting_value(option: PoolOption, key: str) -> Hashable:
    scenario = option.scenario
    value: Hashable = scenario.plan.stop_loss if key == ABOVE else setting_value(scenario, key)
    return (value, scenario.period) if value and (SETTINGS[key].timed or key == ABOVE) else value


def _setting_cells(options: Sequence[PoolOption], key: str, digits: int) -> list[str]:
    cells = [_setting_cell(option, key, digits) for option in options]
    is_timed = SETTINGS[key].timed and key != "plan/call_limit"
    if not (is_timed and _varies([option.scenario.period for option in options])):
        return cells
    return [
        tr("{value}, by the {period}", value=cell, period=period_word(option.scenario.period))
        if setting_value(option.scenario, key)
        else cell
        for cell, option in zip(cells, options, strict=True)
    ]


def _setting_cell(option: PoolOption, key: str, digits: int) -> str:
    scenario, pool, kind = option.scenario, option.pool, SETTINGS[key].kind
    value, period = setting_value(scenario, key), period_word(scenario.period)
    if key == ABOVE and (cover := scenario.plan.stop_loss):
        claims = money_unit(pool, ABOVE) or 0
        return tr(
            "repays claims above {above} a {period}, for {price}",
            above=amount(cover.above * claims, digits),
            price=amount(cover.price * claims, digits),
            period=period,
        )
    if kind == "share":
        return share(value, digits) if value >= 0 else "−" + share(-value, digits)
    if not value:
        return NONE()
    if key == "plan/call_limit":
        return tr("up to {sum} a {period}", sum=amount(value, digits), period=period)
    if key == LEVY and (each := money_unit(pool, LEVY)):
        sums = {"sum": amount(value * each, digits), "benefit": amount(fixed_benefit(pool) or 0)}
        return tr("{sum} for each benefit of {benefit}", **sums)
    if key == LEVY:
        return tr("{part} of the claims paid", part=share(value, digits))
    if kind == "series":
        # Lists that differ only further on are given whole.
        shown = len(value) if digits == _DIGITS[-1] else _MOST_LISTED
        return "; ".join(
            [*map(partial(amount, digits=digits), value[:shown]), *"…" * (len(value) > shown)]
        )
    if key in _CHOICES:
        return _CHOICES[key][value]()
    return short(value) if isinstance(value, str) else amount(value, digits)


def _shocks(options: Sequence[PoolOption], unit: str) -> Difference | None:
    def value(option: PoolOption) -> tuple[float, Severity] | None:
        shock = option.scenario.common_shock
        return (shock.rate * per_unit(option.scenario), shock.severity) if shock else None

    shocks = list(map(value, options))
    with_sizes = _varies([shock[1] for shock in shocks if shock])

    def cell(shock: tuple[float, Severity] | None, digits: int) -> str:
        if not shock:
            return NONE()
        rate = tr("{rate} a {period}", rate=amount(shock[0], digits), period=period_word(unit))
        return f"{rate}\n{_member_value(shock[1], digits)}" if with_sizes else rate

    return _row("common_shock", tr("Common shocks"), shocks, lambda n: [cell(s, n) for s in shocks])
