"""The present rule and the best one found, in the measure of the outlook.

`result.py` has the same in the theory. Nothing here is called better unless the outlook shows it.
"""

from layouts.components.markup import Node, button, el, sentences
from layouts.components.parts import pair
from layouts.tabs.optimise import result, tables
from pool_model.evaluation.unpaid import short_claimants
from pool_model.language.messages import tr
from pool_model.language.phrases import periods, share
from pool_model.optimisation.consequences import unpaid_note
from pool_model.optimisation.session import SearchOutcome
from pool_model.outlooks.projection import horizon_of
from pool_model.reporting import search_outlook, search_words
from pool_model.reporting.comparison import DotScale
from pool_model.reporting.effects import OutlookConsequences
from pool_model.reporting.search_outlook import SEARCH_BY_THEORY, Judged
from pool_model.reporting.terms import alone_means, drawn_risk
from pool_model.scenario.model import Rule
from pool_model.support.arrays import Flags, Floats


def under_way(is_searching: bool, progress: float) -> list[Node]:
    """Stands in until there are figures to show. A search has its own progress bar."""
    title = tr("Searching…") if is_searching else tr("Working out the outlook…")
    bar = None if is_searching else el("progress", value=round(progress, 3), aria_label=title)
    return [el("h2", title), *filter(None, [bar]), _by_theory()]


def standing(now: Judged, rule: Rule) -> list[Node]:
    """Before a search: how the present rule does on the aim, and for each member."""
    pool = now.scorer.pool
    risks = [el("strong", text) for text in _risks(now, now.risks)]
    columns: tables.Columns = [(tr("Now: {rule}", rule=rule.name), risks)]
    if now.needs is not None:
        columns.append((tables.reserve_head(pool.scenario), tables.needs(now.needs)))
    columns += tables.to_mend(now.risks, now.behind, pool.scenario.target_risk)
    plot = (tr("alone"), now.outlook.alone), (tr("now"), now.risks)
    unpaid = unpaid_note(pool, short_claimants(pool, pool.matrix(rule)))
    return [
        el("h2", result.under(rule, now.achieved())),
        el("p", sentences(unpaid, result.HOW(), search_words.retention_kept(pool))),
        el("div", _members(now, plot, now.behind, columns), cls="compared", key="tables"),
        _by_theory(),
    ]


def best_found(
    found: SearchOutcome,
    rule: Rule,
    now: Judged,
    best: Judged,
    winner: Judged | None,
    at_hand: Judged | None,
) -> list[Node]:
    """`winner` and `at_hand` are the rivals that the theory names, and may not hold up here."""
    scorer, matrices = found.scorer, (found.now.matrix, found.best.matrix)
    effects = OutlookConsequences.between(scorer.pool, matrices, now.outlook, best.outlook)
    harms, gains, warnings = effects.harms(), best.beats(now), []
    if found.stage != "search" and (scorer.unprotected(found.best.risks) & best.behind).any():
        warnings.append(search_words.unprotected(scorer, found.best))
    if found.better and at_hand and at_hand.beats(best) and not at_hand.behind.any():
        warnings.append(search_words.beaten(scorer, found.better, True, at_hand.achieved()))
    if not (winner and winner.is_safer_for_everyone(now)):
        winner = None
    lead = result.lead(found) if gains else tr("No clear gain from the rule found.")
    is_main = gains and not (harms or warnings or best.behind.any())
    fault = result.fault(found, now.behind)
    before = sentences(effects.yardstick, result.under(rule, now.achieved()), fault)
    other = None if found.winner is found.best else winner
    shown = _before_and_after(rule, now, best, other, effects.harmed)
    return [
        result.head(sentences(lead, best.achieved()), bool(harms), is_main),
        el("p", before, key="before"),
        *result.harm_box(harms, rule),
        *(el("p", text, cls="callout warn") for text in [*_not_yet_safe(best), *warnings]),
        el("div", shown, tables.shares(scorer.pool, matrices[1]), cls="compared", key="tables"),
        *([_for_everyone(rule, other is None)] if winner else []),
        *(el("p", note, cls="callout warn") for note in search_outlook.notes(scorer)),
        _by_theory(),
    ]


def _by_theory() -> Node:
    return el("p", el("small", SEARCH_BY_THEORY()), key="theory")


def _not_yet_safe(best: Judged) -> list[str]:
    if not best.too_risky.any():
        return []
    said = tr(
        "Not yet safe: the rule found leaves {names} above the acceptable {target}.",
        names=search_words.names(best.scorer, best.too_risky),
        target=share(best.scorer.pool.scenario.target_risk),
    )
    return [said]


def _for_everyone(rule: Rule, is_best: bool) -> Node:
    text = el("strong", result.SAFER_FOR_EVERYONE[is_best, True](rule=rule.name))
    add = None if is_best else button(tr("Add that rule"), cls="link", data_adopt="winner")
    return el("p", text, " ", add, cls="callout", key="everyone")


def _before_and_after(
    rule: Rule, now: Judged, best: Judged, winner: Judged | None, harmed: Flags
) -> Node:
    scenario, behind = best.scorer.pool.scenario, best.behind
    old, new = _risks(now, now.risks), _risks(best, best.risks)
    columns: tables.Columns = [(tr("Now: {rule}", rule=rule.name), old)]
    columns.append((tr("Best found"), [el("strong", text) for text in new]))
    if winner:
        columns.append((search_words.WINNER_NAME(), _risks(winner, winner.risks)))
    if now.needs is not None and best.needs is not None:
        old, new = tables.needs(now.needs), tables.needs(best.needs)
        columns.append((tables.reserve_head(scenario), list(map(pair, old, new))))
    verdicts = [
        tables.verdict(
            0 if old[row] == new[row] else change,
            best.risks[row],
            scenario.target_risk,
            by_reserve=best.needs is not None,
            behind=behind[row],
            harmed=harmed[row],
            may_be_green=not best.too_risky.any(),
        )
        for row, change in enumerate(best.changes_from(now))
    ]
    plot = (tr("now"), now.risks), (tr("best"), best.risks)
    return _members(best, plot, behind | harmed, [*columns, (tr("Against now"), verdicts)])


def _risks(judged: Judged, values: Floats) -> list[str]:
    target = judged.scorer.pool.scenario.target_risk
    return [drawn_risk(value, target, brief=True) for value in values.tolist()]


def _members(judged: Judged, plot: tables.Plot, harmed: Flags, columns: tables.Columns) -> Node:
    scenario = judged.scorer.pool.scenario
    scale = DotScale.even([*plot[0][1], *plot[1][1]], scenario.target_risk)
    time = periods(horizon_of(scenario), scenario.period)
    lead = tr("Risk of running out within {time}, as on the Design tab.", time=time)
    columns = [(tr("Alone"), _risks(judged, judged.outlook.alone)), *columns]
    caption = sentences(lead, alone_means(scenario))
    return tables.members(scenario, plot, scale, harmed, columns, caption)
