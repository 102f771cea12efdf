"""A comparison as one sheet of words and figures, for the page and the terminal alike."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from pool_model.language import Message, tr
from pool_model.language.phrases import amount, money, period_word, share
from pool_model.options.figures import PoolOption, Weighing
from pool_model.reporting import answer as answer_words
from pool_model.reporting import outlook
from pool_model.reporting.options import findings
from pool_model.reporting.options.differences import differences, short
from pool_model.reporting.terms import UNTITLED

_LONGEST_TITLE = 90
_VERDICTS: dict[answer_words.State, Message] = {
    "safe": Message("Safe"),
    "close": Message("Only just safe"),
    "doubted": Message("Looks safe, but read its notes"),
    "losing": Message("Safe only for now"),
    "unsafe": Message("Not yet safe"),
    "unpaid": Message("Claims are not fully paid"),
    "unknown": Message("Too close to call"),
}


class OptionCell(NamedTuple):
    """A figure or a few lines of words, and a remark to stand under it."""

    text: str
    remark: str = ""
    tone: Literal["good", "warn"] | None = None


_CellOf = Callable[[PoolOption], OptionCell]


class OptionRow(NamedTuple):
    key: str
    label: str
    cells: list[OptionCell]
    remark: str = ""


class SheetPart(NamedTuple):
    key: str
    title: str
    rows: list[OptionRow]


class OptionSheet(NamedTuple):
    """`heads` has each option's letter and title. The rest is in the order of reading."""

    headline: str
    findings: list[str]
    cautions: list[str]
    heads: list[tuple[str, str]]
    terms: list[OptionRow]
    results: list[OptionRow]
    basis: str

    @property
    def parts(self) -> list[SheetPart]:
        """The terms come first, for they say what each option is."""
        terms = SheetPart("terms", tr("What differs"), self.terms)
        results = SheetPart("figures", tr("What follows"), self.results)
        return [terms, results] if self.terms else [results]


def option_sheet(weighing: Weighing) -> OptionSheet:
    differing = differences(weighing)
    titles = (short(pool.title, _LONGEST_TITLE) or UNTITLED() for pool in weighing.footing.given)
    return OptionSheet(
        findings.headline(weighing),
        findings.findings(weighing, differing),
        findings.cautions(weighing, differing),
        [(option.letter, title) for option, title in zip(weighing.options, titles, strict=True)],
        [OptionRow(key, label, list(map(OptionCell, cells))) for key, label, cells in differing],
        list(_results(weighing)),
        findings.basis(weighing),
    )


def _results(weighing: Weighing) -> Iterator[OptionRow]:
    options, write = weighing.options, _MoneyCells(len(findings.currencies(weighing)) > 1)
    time, period = findings.time_covered(weighing), period_word(weighing.footing.unit)
    has_rows = any(option.pool.size > 1 for option in options)

    def row(key: str, cell: _CellOf, label: str, remark: str = "") -> OptionRow:
        return OptionRow(key, label, list(map(cell, options)), remark)

    targets = {option.scenario.target_risk for option in options}
    target = tr("{target} is acceptable", target=share(min(targets))) * (len(targets) == 1)
    yield row("risk", _risk, tr("Risk of running out within {time}", time=time), target)
    usual = tr("A household pays in a usual {period}", period=period)
    yield row("usual", write.usual, usual, tr("the average household") * has_rows)
    bad = tr("In a bad {period}", period=period)
    yield row("bad", write.bad, bad, tr("the dearest, in 1 history of 20"))
    if any(option.scenario.plan.call_limit for option in options):
        yield row("called", _called, tr("Chance of a call within {time}", time=time))
    claims = row("claims", write.claims, tr("Claims paid to it, a {period}", period=period))
    if len(set(claims.cells)) > 1:
        yield claims
    yield row("needed", write.reserve, tr("Reserve needed, in all"))
    left = tr("Money left after {time}", time=time)
    yield row("closing", write.closing, left, tr("in the middle history"))
    if has_rows:
        yield row("worst", _worst_off, tr("Worst off"))


class _MoneyCells(NamedTuple):
    """Writes the cells that hold money, each with its currency if the options have several."""

    with_currency: bool

    def _sum(self, value: float, option: PoolOption, up: bool = False) -> str:
        text = money(value, option.scenario, up=up) if self.with_currency else amount(value, up=up)
        return text.replace("-", "−", value < 0)

    def usual(self, option: PoolOption) -> OptionCell:
        return OptionCell(self._sum(findings.paid(option)[0], option))

    def bad(self, option: PoolOption) -> OptionCell:
        text = self._sum(findings.paid(option)[1], option)
        if (row := option.hardest_asked) is None:
            return OptionCell(text)
        most = self._sum(option.years.bad_by_account.item(row), option, up=True)
        name = short(option.scenario.members[row].name)
        return OptionCell(text, tr("{sum} for {name}", sum=most, name=name))

    def claims(self, option: PoolOption) -> OptionCell:
        return OptionCell(self._sum(option.claims, option))

    def reserve(self, option: PoolOption) -> OptionCell:
        needed, held = option.reserve_needed, self._sum(option.reserve, option)
        remark = tr("it has {sum}", sum=held)
        if needed is None or option.answer.leaves_claims_unpaid:
            return OptionCell("–", remark)
        if option.answer.too_risky and needed <= option.reserve:
            remark = tr("it has {sum}, but not where it is needed", sum=held)
        return OptionCell(self._sum(needed, option, up=True), remark)

    def closing(self, option: PoolOption) -> OptionCell:
        return OptionCell(self._sum(float(f"{option.years.closing:.3g}"), option))


def _risk(option: PoolOption) -> OptionCell:
    state = answer_words.state(option.answer)
    verdict = _VERDICTS[state]()
    if state == "safe" and not outlook.has_doubts(option.answer.figures):
        verdict = tr("Safe if your figures are exact")
    risk = "–" if option.answer.leaves_claims_unpaid else findings.risk_of(option)
    return OptionCell(risk, verdict, "good" if state == "safe" else "warn")


def _called(option: PoolOption) -> OptionCell:
    return OptionCell(findings.call_chance(option) if option.scenario.plan.call_limit else "–")


def _worst_off(option: PoolOption) -> OptionCell:
    answer, pool, row = option.answer, option.pool, option.worst_off
    if answer.leaves_claims_unpaid:
        return OptionCell("–")
    if row is None:
        return OptionCell(tr("All alike"))
    name = short(option.scenario.members[row].name)
    if not answer.is_one_pot:
        alone = outlook.chance(answer.figures.members()[row].risk, option.scenario)
        risks = {"risk": findings.risk_of(option), "alone": alone}
        return OptionCell(name, tr("a risk of {risk}, and {alone} alone", **risks))
    if not pool.expected[row]:
        return OptionCell(name, tr("pays in, and expects no claim"))
    times = amount(pool.contribution[row] / pool.expected[row], 2)
    return OptionCell(name, tr("pays {times} times its expected claims", times=times))
