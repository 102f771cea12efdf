"""The aim "How little can we share?": its answer, its chart, and each member under its rule."""

import numpy as np

from layouts.components.markup import Node, el, sentences
from layouts.components.parts import chart, table, table_row
from layouts.tabs.optimise import result, tables
from pool_model.language.messages import tr
from pool_model.language.phrases import quote, share
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.least_sharing import SharingOutcome
from pool_model.reporting import search_sharing as words
from pool_model.reporting.comparison import DotScale
from pool_model.reporting.sharing_chart import sharing_chart
from pool_model.reporting.terms import alone_means, risk_title
from pool_model.scenario.model import Rule


def invitation() -> list[Node]:
    how = tr(
        "Each member keeps its small claims, and all share the part of a claim above some amount. "
        "“Find the best rule” looks for the highest round amount at which everyone is safe. Your "
        "pool stays as it is until you add the rule."
    )
    return [el("h2", words.AIM_NAME()), el("p", how)]


def under_way(stopped: bool) -> list[Node]:
    return [el("h2", tr("Not yet known.") if stopped else tr("Searching…"))]


def answer(found: SharingOutcome, rule: Rule) -> list[Node]:
    """The retention found, beside the button that adds its rule, and the chart."""
    effects, is_done = words.consequences(found), found.progress == 1
    harms, is_safe = effects.harms(), found.is_safe
    title = words.headline(found)
    if not is_done:
        title = sentences(tr("Best so far."), title) if is_safe else tr("Nothing safe so far.")
    label = tr("The highest risk, by the part of the money that is shared")
    head, details = (
        result.head(title, bool(harms), is_done and is_safe and not harms),
        words.details(found),
    )
    if found.is_present_rule:
        head = el("h2", title, key="title")
        details = sentences(tr("That is what {rule} does already.", rule=quote(rule.name)), details)
    return [
        head,
        el("p", details, key="details"),
        *result.harm_box(harms, rule),
        *(_way_on(found, effects, rule) if is_done and not is_safe else []),
        chart(sharing_chart(found), label, key="sharing"),
        el("p", el("small", sentences(*words.notes(found))), key="notes"),
        _tried(found),
    ]


def _way_on(found: SharingOutcome, effects: Consequences, rule: Rule) -> list[Node]:
    """What to do when no retention is safe."""
    now, best = np.array([[max(found.now.risks)], [found.best.highest]])
    if effects.higher(best, now).item() and not found.rules.keep_shares:
        said = tr(
            "{rule} does better as it is. Tick the box that keeps its shares, to search with "
            "those.",
            rule=quote(rule.name),
        )
    else:
        said = tr("The Design tab says what else would make everyone safe.")
    return [el("p", said, cls="callout warn", key="way")]


def _tried(found: SharingOutcome) -> Node:
    """The chart's points, for those who cannot point at them."""
    scenario = found.pool.scenario
    rows = [
        table_row(
            words.retention_text(trial, scenario),
            [share(trial.part, 2), words.risk_text(found, trial.highest, brief=True)],
            "number",
        )
        for trial in found.trials
    ]
    heads = [el("th", text, cls="number") for text in (tr("Shared"), tr("Highest risk"))]
    listed = table([tr("Retention"), *heads], rows)
    return el("details", el("summary", tr("Every retention tried")), listed, key="tried")


def members(found: SharingOutcome, rule: Rule) -> list[Node]:
    """Each member's risk alone, now, and under the rule found."""
    scenario, effects = found.pool.scenario, words.consequences(found)
    alone, old, new = (
        [words.risk_text(found, risk, brief=True) for risk in side.tolist()]
        for side in (effects.alone, effects.now, effects.after)
    )
    behind = effects.higher(effects.after, effects.alone)
    columns: tables.Columns = [
        (tr("Alone"), alone),
        (tr("Now: {rule}", rule=rule.name), old),
        (found.rule.name, [el("strong", text) for text in new]),
        *tables.to_mend(effects.after, behind, scenario.target_risk),
    ]
    plot = (tr("now"), effects.now), (tr("best"), effects.after)
    fit = DotScale.even if found.now.histories else DotScale.fit
    scale = fit(np.append(effects.now, effects.after).tolist(), scenario.target_risk)
    caption = sentences(_measure(found), alone_means(scenario), effects.yardstick)
    listed = tables.members(scenario, plot, scale, behind | effects.harmed, columns, caption)
    return [el("h2", tr("Each member's risk")), el("div", listed, cls="compared", key="tables")]


def _measure(found: SharingOutcome) -> str:
    if found.now.histories:
        time = words.time_covered(found)
        return tr("Risk of running out within {time}, as on the Design tab.", time=time)
    return tr("{title}, for each household.", title=risk_title(found.horizon, found.pool.scenario))
