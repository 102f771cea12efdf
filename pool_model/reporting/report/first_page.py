"""What the report's first page says. `page_fit.py` works out how much of it there is room for."""

from typing import NamedTuple

from pool_model.evaluation.summary import Measure, MemberSummary
from pool_model.language import Message, tr, tr_plural
from pool_model.language.phrases import amount, period_word, periods, share
from pool_model.language.retelling import retold_notes
from pool_model.outlooks.answer import Answer, is_own_fund
from pool_model.reporting import answer as answer_words
from pool_model.reporting import documents, funding, outlook, terms, verdicts
from pool_model.reporting.report import words
from pool_model.reporting.ruin_plot import plot_of
from pool_model.reporting.warnings import warnings

_MOST_ROWS = 30
# With so many members, the theory has room for two rows of charts.
_FOUR_CHARTS = range(3, 9)


class MemberLine(NamedTuple):
    """A row of the table. The cells are the name, and then figures that end with the risk."""

    number: int
    cells: list[str]
    tone: verdicts.Tone


class FirstPage:
    """The texts of the first page: in the outlook, or with no `answer` in the theory.

    Under the headline stand two halves. In the outlook they are the `advice` with the `remedies`,
    and the fund's balance. In the theory they are the `charts` of the worst off and of the fund.
    """

    def __init__(self, measure: Measure, rule: int, byline: str, answer: Answer | None) -> None:
        scenario = measure.scenario
        pool = measure.pool.under(scenario.rules[rule])
        self.measure, self.answer, self.members = measure, answer, measure.summaries(rule)
        self.title, self.byline = scenario.title or terms.UNTITLED(), byline
        self.notes, self.basis = retold_notes(scenario.notes), words.basis(pool, answer is None)
        self._compares = not is_own_fund(scenario)
        worst_first = sorted(range(pool.size), key=lambda n: verdicts.rank(self.members[n]))
        if answer and answer.too_risky and answer.worst is not None:
            # Whoever the headline names is in the table, however many share their risk.
            worst_first.sort(key=lambda number: number != answer.worst)
        self.lines = [self._line(number) for number in worst_first[:_MOST_ROWS]]
        self.remedies: list[str] = []
        self.charts: dict[int | None, str] = {}
        who_gains = verdicts.headline(self.members, scenario) * self._compares
        if answer is None:
            question = tr("Is each member better off?") if self._compares else outlook.QUESTION()
            self.headline = who_gains or words.fund(measure.fund_summary(), scenario)
            self.lead = words.above_target(self.members, scenario) * self._compares
            self.warnings = warnings(pool, pool.matrix(scenario.rules[rule]))
            self.who_gains = self.advice = self.caption = ""
            for number in *worst_first[: 3 if pool.size in _FOUR_CHARTS else 1], None:
                name = tr("Whole fund") if number is None else self.members[number].name
                self.charts[number] = f"{name} · {plot_of(measure, rule, number).x_title(scenario)}"
        else:
            question, self.headline = outlook.QUESTION(), answer_words.headline(answer)
            self.lead = " ".join(documents.after_headline(answer))
            self.warnings, self.who_gains = answer_words.cautions(answer), who_gains
            self.remedies, self.caption = answer_words.remedies_in_words(answer), _caption(answer)
            within = words.above_target(self.members, scenario) * answer.is_safe
            margin = answer_words.margin(answer) or within
            self.advice = f"{margin} {funding.key_figures(pool)}".strip()
        table = tr("What each household pays and gets")
        self.headings = [question, table, tr("What this rests on")]

    @property
    def heads(self) -> list[str]:
        scenario = self.measure.scenario
        period = period_word(scenario.period)
        return [
            tr("Member"),
            tr("Pays a {period}", period=period),
            tr("Gets a {period}, on average", period=period),
            tr("Most paid on a claim"),
            tr("Reserve"),
            tr("Reserve for {target}", target=share(scenario.target_risk)),
            *([tr("Risk alone"), tr("Risk pooled")] if self._compares else [tr("Risk")]),
        ]

    def _line(self, number: int) -> MemberLine:
        member, pool = self.members[number], self.measure.pool
        alone, pooled = (terms.own_risk(side, brief=True) for side in (member.alone, member.pooled))
        cells = [
            member.name,
            amount(pool.contribution[number], 4),
            amount(pool.expected[number], 3),
            words.most_paid(pool.scenario.members[number].severity),
            amount(member.pooled.reserve, 6),
            terms.reserve_needed(member.pooled),
            *([alone, f"{pooled}\xa0{verdicts.mark(member)}"] if self._compares else [pooled]),
        ]
        return MemberLine(number, cells, self.tone(member))

    def tone(self, member: MemberSummary) -> verdicts.Tone:
        """Amber is a risk above the acceptable one. Nothing is green unless the scheme is safe."""
        if (tone := verdicts.tone(member)) != "bad" and verdicts.is_too_risky(member):
            return "warn"
        return "plain" if tone == "good" and self.answer and not self.answer.is_safe else tone

    def shown(self, rows: int) -> list[MemberLine]:
        """All members in their own order, or else so many of the worst off."""
        return sorted(self.lines) if rows == len(self.members) else self.lines[:rows]

    def under_table(self, rows: int) -> str:
        scenario, total, said = self.measure.scenario, len(self.members), []
        if self._compares:
            used = {verdicts.mark(self.members[line.number]) for line in self.lines[:rows]}
            signs = [f"{sign}\xa0{text()}" for sign, text in verdicts.MARKS.items() if sign in used]
            said += [" · ".join(signs) + ".", terms.alone_means(scenario)]
        if rows < total:
            some = Message("These are the {shown} worst off. The next page lists all {total}.")
            said.append(some(shown=rows, total=total))
        if self.answer is None:
            said.append(words.time_covered(self.members[0].pooled.horizon, scenario))
            said += [terms.left_out(scenario), documents.THEORY()]
        elif scenario.plan.parts:
            said.append(tr("Pays and gets are today’s, before the plan."))
        return " ".join(filter(None, said))

    def later_warnings(self, shown: int) -> str:
        if not (count := len(self.warnings) - shown):
            return ""
        return tr_plural(
            "{count} warning does not fit here. Read it on the next page before you act.",
            "{count} warnings do not fit here. Read them on the next page before you act.",
            count,
        )

    def later_notes(self, shown: int) -> str:
        if shown == (count := len(self.notes)):
            return ""
        if count == 1:
            return tr("Read the note on these figures, after this page, before you act.")
        return tr(
            "Read all {count} notes on these figures, after this page, before you act.", count=count
        )


def _caption(answer: Answer) -> str:
    said = tr(
        "The fund’s balance over {time}. The bands hold half of all histories, and nine in ten.",
        time=periods(answer.figures.horizon, answer.figures.scenario.period),
    )
    if answer.is_one_pot:
        return said
    return said + " " + tr("One account can run out while the fund does not.")
