"""`repair` and `optimise`, which add a rule to a scenario. The commands run the same code."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from pool_model.api.arguments import flag, position_of, unwrapped
from pool_model.formats.scenario_file import Source, load_scenario
from pool_model.language import Message, tr
from pool_model.language.phrases import amount, joined, listed, quote
from pool_model.optimisation import repair as repairing
from pool_model.optimisation.consequences import Consequences
from pool_model.optimisation.goal import OBJECTIVES, Goal, Objective, read_weight
from pool_model.optimisation.least_sharing import LEAST_SHARING, SharingOutcome, SharingSearch
from pool_model.optimisation.optimise import Optimiser, SearchState, better_at_hand
from pool_model.optimisation.polytope import pins_of, shock_note
from pool_model.optimisation.retentions import RulesByRetention
from pool_model.optimisation.starting import check_room, with_last_rule, with_rule
from pool_model.outlooks.projection import horizon_of
from pool_model.reporting import search_sharing, search_words
from pool_model.scenario.model import Rule, Scenario
from pool_model.scenario.pool import Pool
from pool_model.support.checkpoint import Checkpoint
from pool_model.support.errors import InputError, Problem

AIMS = (*OBJECTIVES, LEAST_SHARING)
MEASURES = ("outlook", "theory")
_SECONDS_BETWEEN_NEWS = 2


class HarmWarning(UserWarning):
    """A new rule would harm a member. The message says whom, with the risk before and after.

    If the old rule leaves claims unpaid, the risk before counts that part as the claimant's loss.
    It also tells when the aim "least-sharing" finds no rule that is safe.
    """


class NewRule(NamedTuple):
    """The scenario with its new rule last, and what it would do in place of `against`.

    `failure` says that the rule misses its aim, if it does.
    """

    scenario: Scenario
    against: Rule
    consequences: Consequences
    remarks: list[str]
    failure: str = ""

    def harms(self) -> list[str]:
        """A heading, and a sentence for each member who is harmed. Empty if nobody is."""
        lead = tr("In place of {rule}, this would do harm.", rule=quote(self.against.name))
        return [lead, *harms] if (harms := self.consequences.harms()) else []

    def with_warning(self) -> Scenario:
        harms = self.harms()
        yardstick = self.consequences.yardstick if harms else ""
        if said := " ".join([self.failure, *harms, yardstick]).strip():
            warnings.warn(said, HarmWarning, stacklevel=3)
        return self.scenario


def repair(scenario: Source, rule: str | Rule | None = None) -> Scenario:
    """The scenario with one more rule: the admissible one nearest to `rule`, with its pins kept.

    `rule` is a rule or its name, by default the first. Its retention stays. A HarmWarning names
    anyone whom the new rule would harm. Raises InputError if the pins conflict, or no rule is
    admissible.

    Example:
        >>> from pool_model import load_example, repair
        >>> repair(load_example("capacity-one"), rule="Alternative").rules[-1].name
        'Alternative, repaired'
    """
    pool = load_scenario(scenario)
    index = 0 if rule is None else position_of(rule, pool.rules, "rule")
    return repaired(pool, pool.rules[index]).with_warning()


def optimise(
    scenario: Source,
    objective: Objective | Literal["least-sharing"] = "weighted",
    *,
    weights: Iterable[float] | Mapping[str, float] | None = None,
    rule: str | Rule | None = None,
    nobody_worse_off: bool = False,
    unproved: bool = False,
    measure: Literal["outlook", "theory"] | None = None,
    keep_shares: bool = False,
) -> Scenario:
    """The scenario with one more rule: the best one found. A HarmWarning names anyone it harms.

    Args:
        objective: "weighted", "maximin", "maximin-relative" or "least-reserve", which move the
            shares. Or "least-sharing", which finds the highest round retention at which every
            member is within the acceptable risk. If none is, it warns and gives the best.
        weights: For "weighted": one for each member, in order or by name. Equal by default.
        rule: The rule whose pins and retention are kept, and that the result is compared with.
            By default the last that has pins, or else the first.
        nobody_worse_off: Leave nobody worse off than alone, at their own reserve.
        unproved: Search beyond the theorem's conditions. This includes `nobody_worse_off`.
        measure: For "least-sharing": the risk that counts. By default that which was saved on
            show, or else the outlook.
        keep_shares: For "least-sharing": keep the shares of `rule`. Otherwise each member pays
            their fair part of what is shared.

    Raises:
        InputError: If an argument cannot be used, or no rule meets the demands.
    """
    pool = load_scenario(scenario)
    if not isinstance(objective, str) or objective not in AIMS:
        raise _not_among(AIMS, "objective")
    if measure is not None and (not isinstance(measure, str) or measure not in MEASURES):
        raise _not_among(MEASURES, "measure")
    against = starting_rule(pool, rule, "rule")
    numbers = None if weights is None else _weights(unwrapped(weights), pool)
    protects, beyond = flag(nobody_worse_off, "nobody_worse_off"), flag(unproved, "unproved")
    keeps = flag(keep_shares, "keep_shares")
    for_shares = {"weights": numbers is not None, "nobody_worse_off": protects, "unproved": beyond}
    check_options(objective, for_shares, {"measure": bool(measure), "keep_shares": keeps})
    if objective == LEAST_SHARING:
        return with_least_sharing(least_sharing(pool, against, measure, keeps)).with_warning()
    goal = Goal(objective, numbers, protects, unproved=beyond)
    return optimised(pool, against, goal).with_warning()


def _not_among(known: Iterable[str], argument: str) -> InputError:
    cause = tr("must be {known}", known=joined(list(map(quote, known)), "or"))
    return InputError(Problem(cause, argument))


def check_options(
    objective: str, for_shares: dict[str, bool], for_retention: dict[str, bool]
) -> None:
    """Refuses an option of the other kind of search. Each comes by name, with whether it is set."""
    for name, is_set in (for_shares if objective == LEAST_SHARING else for_retention).items():
        if is_set:
            cause = tr("does not go with the objective {name}", name=quote(objective))
            raise InputError(Problem(cause, name))


def _weights(weights: Any, scenario: Scenario) -> list[float]:
    names = [member.name for member in scenario.members]
    # A pandas Series goes by its labels, unless it has only the default numbers.
    is_keyed = hasattr(weights, "items") and not isinstance(weights, type)
    if is_keyed and list(weights.keys()) != list(range(len(weights))):
        given = {position_of(key, scenario.members, "weights"): w for key, w in weights.items()}
        if missing := [name for row, name in enumerate(names) if row not in given]:
            cause = tr("there is none for {names}", names=listed(missing))
            raise InputError(Problem(cause, "weights"))
        weights = [given[row] for row in range(len(names))]
    elif isinstance(weights, Mapping):
        weights = [weights[row] for row in range(len(weights))]
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        raise InputError(Problem(tr("must be a list of numbers, or a dict by name"), "weights"))
    whose = iter(names)
    return [read_weight(str(weight), next(whose, "")) for weight in weights]


def starting_rule(scenario: Scenario, asked: str | Rule | None, argument: str) -> Rule:
    """The rule that a search starts from: that asked for, the last with pins, or the first."""
    if asked is not None:
        return scenario.rules[position_of(asked, scenario.rules, argument)]
    return next((rule for rule in reversed(scenario.rules) if rule.pinned), scenario.rules[0])


def repaired(scenario: Scenario, rule: Rule) -> NewRule:
    """See `repair`."""
    check_room(scenario)
    pool = Pool(scenario).under(rule)
    before = pool.matrix(rule)
    after = repairing.repair(pool, before, rule.pinned)
    remarks = [tr("The rule is admissible already, so no share moved.")]
    if moved := repairing.moved_cells(before, after):
        most = amount(100 * float(abs(after - before).max()))
        said = Message("Moved {moved} of {size} shares, by at most {most} percentage points.")
        remarks = [said(moved=len(moved), size=after.size, most=most), shock_note(pool)]
    name = tr("{rule}, repaired", rule=rule.name)
    found = with_rule(scenario, name, after, rule.pinned, rule.retention)
    return NewRule(found, rule, Consequences.of(pool, before, after), remarks)


def optimised(
    scenario: Scenario,
    rule: Rule,
    goal: Goal,
    on_step: Callable[[SearchState], None] = lambda _: None,
) -> NewRule:
    """See `optimise`. The pins and the retention are those of `rule`."""
    check_room(scenario)
    if goal.weights is not None and goal.objective != "weighted":
        raise InputError(Problem(tr("belong only to the objective “weighted”"), tr("Weights")))
    pool = Pool(scenario).under(rule)
    pins = pins_of(now := pool.matrix(rule), rule.pinned)
    optimiser = Optimiser(pool, replace(goal, pins=pins))
    scorer, best = optimiser.scorer, optimiser.run(on_step)
    if scorer.unprotected(best.risks).any():
        raise InputError(search_words.unprotected(scorer, best))
    remarks = [search_words.achieved(scorer, best.value), search_words.retention_kept(pool)]
    remarks += search_words.notes(scorer)
    if better := better_at_hand(scorer, best):
        remarks.append(search_words.beaten(scorer, better, on_page=False))
    name = search_words.rule_name(search_words.RULE_NAMES[goal.objective](), goal.unproved)
    found = with_rule(scenario, name, best.matrix, pins, rule.retention)
    return NewRule(found, rule, Consequences.of(pool, now, best.matrix), remarks)


def least_sharing(
    scenario: Scenario,
    rule: Rule,
    measure: str | None,
    keep_shares: bool,
    on_progress: Callable[[float], None] = lambda _: None,
) -> SharingOutcome:
    """The search for the highest safe retention, in the same steps as on the page."""
    check_room(scenario)
    view, saved = scenario.view, None
    theory = measure == "theory" if measure else view.theory or view.within_horizon
    horizon = horizon_of(scenario) if theory and view.within_horizon else None
    rules = RulesByRetention(Pool(scenario).under(rule), rule, keep_shares)
    while True:
        checkpoint = Checkpoint(saved, _SECONDS_BETWEEN_NEWS)
        search = SharingSearch(rules, theory, horizon, checkpoint)
        if (found := search.advance()) and found.progress == 1:
            return found
        on_progress(search.progress)
        saved = checkpoint.saved()


def with_least_sharing(found: SharingOutcome) -> NewRule:
    answer = f"{search_sharing.headline(found)} {search_sharing.details(found)}"
    scenario = with_last_rule(found.pool.scenario, found.rule)
    effects, remarks = search_sharing.consequences(found), [answer, *search_sharing.notes(found)]
    return NewRule(scenario, found.rules.present, effects, remarks, "" if found.is_safe else answer)
