"""What a comparison shows, in sentences. No option wins by a gap within the luck of the draw."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pool_model.language import tr, tr_plural
from pool_model.language.phrases import joined, listed, money, period_word, periods
from pool_model.language.units import one_currency
from pool_model.options.figures import PoolOption, Weighing
from pool_model.options.footing import per_unit
from pool_model.reporting import answer as answer_words
from pool_model.reporting import outlook, plan
from pool_model.reporting.options.differences import ASSUMPTIONS, Difference, short
from pool_model.reporting.terms import drawn_risk
from pool_model.simulation.estimates import clear_change
from pool_model.support.limits import HOLDS
from pool_model.support.rounding import round_up

# A bad year is drawn, and is cheaper than another only below this part of it.
_CHEAPER = 0.95


def letters(options: Sequence[PoolOption]) -> str:
    return joined([option.letter for option in options])


def risk_of(option: PoolOption) -> str:
    return outlook.chance(option.risk, option.scenario)


def call_chance(option: PoolOption) -> str:
    return drawn_risk(option.years.called, target=1)


def time_covered(weighing: Weighing) -> str:
    return periods(weighing.footing.length, weighing.footing.unit, 3)


def currencies(weighing: Weighing) -> list[str]:
    """The currencies that the options name. There is only one, if they can all be the same."""
    named = [option.scenario.currency.strip() for option in weighing.options]
    named = list(dict.fromkeys(filter(None, named)))
    return named[:1] if one_currency(named) else named


def paid(option: PoolOption) -> tuple[float, float]:
    """A usual and a bad year, with only the digits that are right. A bad one is rounded up."""
    usual, bad = option.years.usual, option.years.bad
    if not option.scenario.plan.asks_for_more or bad <= usual * (1 + HOLDS):
        return usual, bad
    dues = option.pool.count @ option.pool.contribution / option.pool.count.sum()
    is_dues = math.isclose(usual, dues * per_unit(option.scenario))
    return usual if is_dues else float(f"{usual:.3g}"), round_up(bad)


def headline(weighing: Weighing) -> str:
    """The one sentence to start from: which option is the safest, if any clearly is."""
    answered, safest, time = weighing.answered, weighing.safest, time_covered(weighing)
    if len(weighing.options) == 1 or not answered:
        return answer_words.headline(weighing.options[0].answer)
    if len(answered) == 1:
        return tr(
            "Only {option} pays every claim in full. Its risk of running out within {time} is "
            "{risk}.",
            option=letters(answered),
            time=time,
            risk=risk_of(answered[0]),
        )
    others = [option for option in answered if option not in safest]
    if not others:
        return tr(
            "No option is clearly safer: the risk of running out within {time} is {risks}.",
            time=time,
            risks=_risks(answered),
        )
    if len(safest) == 1:
        return tr(
            "Option {option} is the safest: its risk of running out within {time} is {risk}, "
            "against {others}.",
            option=letters(safest),
            time=time,
            risk=risk_of(safest[0]),
            others=_risks(others),
        )
    return tr(
        "{options} are the safest, and too close to tell apart: the risk of running out within "
        "{time} is {risks}, against {others}.",
        options=letters(safest),
        time=time,
        risks=_risks(safest),
        others=_risks(others),
    )


def _risks(options: Sequence[PoolOption]) -> str:
    alike = defaultdict(list)
    for option in options:
        alike[risk_of(option)].append(option)
    said = [tr("{risk} for {options}", risk=r, options=letters(each)) for r, each in alike.items()]
    return joined(said)


def findings(weighing: Weighing, differing: Sequence[Difference]) -> list[str]:
    """Paragraphs on which options are safe enough and at what price, and on each quote."""
    if len(weighing.options) == 1 or not weighing.answered:
        return []
    if not differing:
        return [tr("These options have the same terms. Change one of them, and compare again.")]
    said = [" ".join([*_acceptable(weighing), *_prices(weighing)])]
    said += [_quote(option, option.uninsured) for option in weighing.answered if option.uninsured]
    return list(filter(None, said))


def _is_within(option: PoolOption) -> bool:
    return option.risk.high <= option.scenario.target_risk


def _is_above(option: PoolOption) -> bool:
    return option.risk.low > option.scenario.target_risk


def _acceptable(weighing: Weighing) -> Iterator[str]:
    options = weighing.answered
    within = list(filter(_is_within, options))
    edge = [option for option in options if not (_is_within(option) or _is_above(option))]
    if within:
        yield tr_plural(
            "{options} is within the acceptable risk.",
            "{options} are within the acceptable risk.",
            len(within),
            options=letters(within),
        )
    if edge:
        yield tr_plural(
            "{options} is at the edge of the acceptable risk.",
            "{options} are at the edge of the acceptable risk.",
            len(edge),
            options=letters(edge),
        )
    if not (within or edge):
        yield tr("None is within the acceptable risk.")


def _prices(weighing: Weighing) -> Iterator[str]:
    """What a household pays under the options that are left to choose from, if that differs."""
    options, unit, alike = weighing.answered, weighing.footing.unit, defaultdict(list)
    prices = {option: _price(option, unit, "") for option in options}
    for option in options:
        if len(options) == 2 or not _is_above(option):
            alike[prices[option]].append(option)
    if len(set(prices.values())) > 1:
        yield from (_price(each[0], unit, letters(each)) for each in alike.values())


def _price(option: PoolOption, unit: str, names: str) -> str:
    usual, bad = (money(each, option.scenario) for each in paid(option))
    places = {"options": names, "usual": usual, "bad": bad, "period": period_word(unit)}
    own = option.scenario.plan
    if usual != bad and own.asks_for_more:
        said = tr(
            "Under {options} the average household usually pays {usual} a {period}, and {bad} "
            "with bad luck.",
            **places,
        )
    elif usual != bad:
        said = tr(
            "Under {options} the average household usually pays {usual} a {period}, and at most "
            "{bad}.",
            **places,
        )
    elif own.asks_for_more:
        said = tr(
            "Under {options} the average household usually pays {usual} a {period}.", **places
        )
    else:
        said = tr("Under {options} the average household always pays {usual} a {period}.", **places)
    if own.call_limit:
        said += " " + tr("Its chance of being called on is {risk}.", risk=call_chance(option))
    return said


def _quote(option: PoolOption, without: PoolOption) -> str:
    """Whether an option's stop-loss is worth its price, against the same pool without it."""
    change = clear_change(without.risk, option.risk)
    places = {"option": option.letter, "before": risk_of(without), "after": risk_of(option)}
    spares = option.years.bad < _CHEAPER * without.years.bad
    if change > 0:
        said = tr(
            "The reinsurance in {option} is not worth buying: its price drains the fund, and the "
            "risk rises from {before} to {after}.",
            **places,
        )
    elif _is_within(without):
        said = tr(
            "The reinsurance in {option} is not needed to be safe: the risk is {after} with it, "
            "and an acceptable {before} without.",
            **places,
        )
    elif not change:
        said = tr(
            "The reinsurance in {option} buys no clear safety: the risk is {after} with it, and "
            "{before} without.",
            **places,
        )
    elif _is_above(option):
        said = tr(
            "The reinsurance in {option} helps, but is not enough: the risk falls from {before} to "
            "{after}.",
            **places,
        )
    else:
        said = tr(
            "The reinsurance in {option} is worth buying, unless you can raise the reserves "
            "instead: the risk falls from {before} to {after}.",
            **places,
        )
    more = [plan.reinsurance(option.answer.figures)]
    needs = [each.reserve_needed for each in (without, option) if each.reserve_needed is not None]
    if len(needs) == 2 and change < 0 and not _is_within(without):
        before, after = (money(need, option.scenario, up=True) for need in needs)
        more.append(
            tr(
                "The reserve needed is {after} with it, and {before} without.",
                before=before,
                after=after,
            )
        )
    if spares:
        before, after = (money(paid(each)[1], option.scenario) for each in (without, option))
        more.append(
            tr(
                "With bad luck it cuts what a household pays from {before} to {after}.",
                before=before,
                after=after,
            )
        )
    return " ".join([said, *more])


def cautions(weighing: Weighing, differing: Sequence[Difference]) -> list[str]:
    """What would make the figures mislead."""
    keys, footing, found = {row.key for row in differing}, weighing.footing, []
    if len(named := currencies(weighing)) > 1:
        said = tr(
            "The currencies differ: {currencies}. Nothing is converted, so compare the risks and "
            "not the amounts.",
            currencies=joined([short(name) for name in named]),
        )
        found.append(said)
    if unknown := footing.of_unknown_period:
        said = tr(
            "The length of a period in {options} is not known, and is taken as one {period}.",
            options=letters([weighing.options[place] for place in unknown]),
            period=period_word(footing.assumed_period),
        )
        found.append(said)
    if keys & ASSUMPTIONS:
        found.append(tr("The assumptions differ, so an option may only look safer."))
    if keys & {"limit", "deductible"}:
        found.append(tr("What a ceiling or a deductible saves the fund, the claimant bears."))
    alike = defaultdict(list)
    for option in weighing.options:
        for text in answer_words.cautions(option.answer):
            alike[text].append(option)
    found += [tr("{name}: {value}", name=letters(each), value=text) for text, each in alike.items()]
    return [*found, *_losers(weighing)]


def _losers(weighing: Weighing) -> Iterator[str]:
    """Members for whom the safest option is clearly worse than another, and not safe enough."""
    if len(weighing.safest) != 1:
        return
    [best] = weighing.safest
    risks = dict(zip(best.pool.names(best.pool.count > 0), best.answer.members, strict=True))
    for other in weighing.answered:
        names = [
            short(member.name)
            for member, account in zip(other.scenario.members, other.answer.members, strict=True)
            if member.name in risks
            and risks[member.name].risk.value > best.scenario.target_risk
            and clear_change(account.risk, risks[member.name].risk) > 0
        ]
        if names:
            yield tr(
                "{option} is riskier than {other} for {names}.",
                option=best.letter,
                other=other.letter,
                names=listed(names),
            )


def basis(weighing: Weighing) -> str:
    """What the figures are, and how far the options have the same luck."""
    footing, figures = weighing.footing, weighing.options[0].answer.figures
    places = {"histories": figures.histories, "time": time_covered(weighing)}
    if footing.has_same_claims:
        said = [tr("All go through the same {histories} simulated histories of {time}.", **places)]
    else:
        said = [
            tr(
                "Each goes through {histories} simulated histories of {time}. Their periods, "
                "instalments or order of members differ, so their claims fall differently.",
                **places,
            )
        ]
    if not footing.horizon and max(footing.own_lengths) > (1 + HOLDS) * min(footing.own_lengths):
        said.append(tr("Their own horizons differ, and this is the longest."))
    if len(named := currencies(weighing)) == 1:
        said.append(tr("Amounts are in {currency}.", currency=short(named[0])))
    if any(option.uninsured for option in weighing.options):
        said.append(tr("Reinsurance is judged against the same option without it."))
    if any(option.scenario.plan.asks_for_more for option in weighing.options):
        said.append(tr("Levies and calls are taken to be paid as promptly as contributions."))
    return " ".join(said)
