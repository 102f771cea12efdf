"""The answer as the report, the workbook, the command and a notebook all give it."""

from pool_model.evaluation.result import Evaluation
from pool_model.language import Message, tr
from pool_model.language.retelling import retold_names
from pool_model.outlooks.answer import Answer
from pool_model.outlooks.figures import find_outlook
from pool_model.outlooks.summaries import OutlookSummaries
from pool_model.records.checked import unchecked_copy
from pool_model.reporting import answer as words
from pool_model.reporting import outlook, verdicts, years
from pool_model.reporting.retention import retention_sentence
from pool_model.support.errors import InputError

# In a larger pool, only the rule on show is followed.
ALL_COMPARED = 50
REMEDIES = Message("To be safe, any one of these is enough:")
LADDER = Message("The fund’s risk, as each line is added to those above it")
THEORY = Message("The paper’s theory takes the figures as exact. Go by the outlook.")


def answer_for(result: Evaluation, rule: int) -> Answer | str:
    """The answer under a rule, or why there is none. A limit must not stop a pool from being saved.

    It runs as many histories as the result's checkpoint has time for.
    """
    scenario = result.scenario
    if result.pool.size > ALL_COMPARED:
        scenario, rule = unchecked_copy(scenario, rules=(scenario.rules[rule],)), 0
    try:
        figures = find_outlook(
            scenario, result.horizon, with_members=True, checkpoint=result.checkpoint
        )
    except InputError as error:
        return str(error)
    return Answer(figures, rule)


def under_rule(answer: Answer) -> str:
    """Which rule the headline is about. In a pool of one row, that makes no difference."""
    if answer.figures.pool.size == 1:
        return ""
    name = retold_names(answer.figures.scenario.rules)[answer.rule]
    said = tr("That is under the rule “{name}”.", name=name), retention_sentence(answer.pool)
    return " ".join(said).strip()


def after_headline(answer: Answer) -> list[str]:
    """The other risks, the price of the plan, and the year of the trouble."""
    said = " ".join(words.beside(answer)).strip(), words.prices(answer)
    return list(filter(None, [*said, years.trouble(answer.figures)]))


def who_gains(answer: Answer) -> str:
    members = OutlookSummaries(answer.figures).summaries(answer.rule)
    return verdicts.headline(members, answer.figures.scenario)


def member_table(answer: Answer, pooled: bool = True) -> list[list[str]]:
    """The headings, and each member's risk, needs and price: under the rule, or else alone."""
    scenario = answer.figures.scenario
    accounts = answer.members if pooled else answer.figures.members()
    rows = [
        [member.name, *outlook.member_figures(account, scenario)]
        for member, account in zip(scenario.members, accounts, strict=True)
    ]
    return [[tr("Member"), *outlook.member_heads(scenario)], *rows]
