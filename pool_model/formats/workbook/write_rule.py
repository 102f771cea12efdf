"""Writes one rule's sheet: its shares, with margins and red cells that follow an edit."""

from pool_model.evaluation.conditions import check_conditions
from pool_model.formats.workbook import layout
from pool_model.formats.workbook.book import RED, Book, Formula, Value, address, name_width
from pool_model.language import Message, tr
from pool_model.language.retelling import retold_names
from pool_model.scenario.model import Rule
from pool_model.scenario.pool import Pool
from pool_model.scenario.versions import marked_fields
from pool_model.support.limits import NEARLY

# Above so many members a sheet holds values only, as its formulas would make it slow.
MOST_LIVE = 50
_TOP = 4
_FAIR = {True: Message("✓ Fair"), False: Message("✕ Unfair")}
_WRONG = {"font_color": "#B3141E", "bold": True}
_HOUSEHOLDS = "Households"  # untranslated: a named range of the sheet of members


class RuleWriter:
    def __init__(self, book: Book, pool: Pool, index: int) -> None:
        self._rule = pool.scenario.rules[index]
        self._pool = pool = pool.under(self._rule)
        self._names = [member.name for member in pool.scenario.members]
        self._matrix = pool.matrix(self._rule)
        self._checks = check_conditions(pool, self._matrix)
        size = self._size = pool.size
        widths = [name_width(self._names, 20), *[13] * size, 2, *[13] * 5]
        name = retold_names(pool.scenario.rules)[index]
        title = tr("Rule {number} {name}", number=index + 1, name=name)
        self._page = book.page(title, widths)
        self._live = size <= MOST_LIVE
        self._covered, self._mean, self._losses = (_TOP + size + step for step in (2, 3, 4))
        # A retention adds rows above the losses: the part of the claims shared, and its amount.
        self._part, self._shared = self._losses, self._losses + 1
        self._losses += (1 + (pool.scenario.fair_to == "contributions")) * bool(pool.retention)
        self._ceilings = self._losses + 2
        self._is_apart = (
            self._rule.kind == "mean_proportional"
            and pool.retention > 0
            and not pool.shared_losses.any()
        )
        self._margin = size + 2
        self._to_contributions = pool.scenario.fair_to == "contributions"

    def write(self) -> None:
        page, rule = self._page, self._rule
        page.put(0, 0, layout.RULE, "bold")
        page.put(0, 1, rule.name, "name title")
        page.put(1, 0, layout.KIND, "bold")
        page.put(1, 1, layout.KINDS[rule.kind])
        page.choices(1, 1, 1, layout.KINDS.values())
        has_row = self._pool.scenario.oldest_format >= marked_fields(Rule)["retention"]
        if has_row:
            self._retention()
        page.put(2 + has_row, 1, self._note(), "note")
        self._headings(_TOP, layout.CORNER)
        page.sheet.freeze_panes(_TOP + 1, 1)
        self._shares()
        self._claimant_margin()
        self._payer_margin()
        if self._live:
            self._ceiling_block()
            self._colour_edits()
        row = self._ceilings + (self._size + 2) * self._live
        # Translators: heads a column of members whose claims the pinned shares are of.
        page.line(row, 0, [layout.PINS, tr("claim from")], "head")
        page.explain(row, 0, tr("The shares that a repair or a search must keep, one on each row."))
        for offset, pin in enumerate(rule.pinned, 1):
            page.line(row + offset, 0, [self._names[member] for member in pin], "name")

    def _retention(self) -> None:
        """Its cell, beside a note that turns into a warning once the amount is edited."""
        page, saved = self._page, self._pool.retention
        page.put(2, 0, layout.RETENTION, "bold")
        page.put(2, 1, saved or None, "entry amount left")
        means = tr("Members pay their own claims up to this amount. Empty shares all of a claim.")
        stale = tr("The figures below are for the amount as saved. Open the workbook for new ones.")
        edited = f"{address(2, 1)}<>{saved!r}"
        note = f"=IF({edited},{_literal(stale)},{_literal(means)})"
        page.put(2, 2, Formula(note, means), "note")
        page.paint_if((2, 2, 2, 2), edited, _WRONG)

    def _note(self) -> str:
        said = [tr("A red share, marked ▲, is above its ceiling.")]
        if self._rule.matrix is None:
            said.append(
                tr("These shares follow the members; type over one to make the rule your own.")
            )
        if not self._live:
            said.append(tr("In a pool this large, all stays as it was saved."))
        return " ".join(said)

    def _formula(self, text: str, result: float | str) -> Formula | float | str:
        result = result if isinstance(result, str) else float(result)
        return Formula(text, result) if self._live else result

    def _headings(self, row: int, corner: str) -> None:
        self._page.put(row, 0, corner, "head")
        self._page.line(row, 1, self._names, "head name right")
        self._page.sheet.set_row(row, 32)
        self._page.column(row + 1, 0, self._names, "bold name")

    def _shares(self) -> None:
        for payer, shares in enumerate(self._matrix.tolist()):
            row = _TOP + 1 + payer
            if self._live and not self._rule.matrix:
                by_the_rule = f"={address(row, self._margin + 4, 'c')}"
                shares = [Formula(by_the_rule, share) for share in shares]
                if self._is_apart:
                    shares[payer] = 1.0
            self._page.line(row, 1, shares, "entry share")
            for claimant in self._checks["capacity"].violated[payer].nonzero()[0].tolist():
                self._page.put(row, 1 + claimant, shares[claimant], "entry over")

    def _claimant_margin(self) -> None:
        page, rows = self._page, self._under_retention if self._pool.retention else self._in_full
        page.put(self._covered, 0, layout.COVERED, "worked")
        for member in range(self._size):
            column = member + 1
            total = f"=SUM({address(_TOP, column)}:{address(_TOP + self._size + 1, column)})"
            covered = self._checks["full_allocation"].actual[member]
            page.put(self._covered, column, self._formula(total, covered), "worked share")
            for row, (label, value, style) in enumerate(rows(member), self._mean):
                page.put(row, 0, label, "worked")
                page.put(row, column, value, f"worked {style}")

    def _in_full(self, member: int) -> list[tuple[str, Value, str]]:
        """The rows under a claimant's column, each with its label and style."""
        pool, name = self._pool, address(_TOP, member + 1)
        rows = [(tr("Mean paid"), "Mean_paid", pool.mean_claim)]
        if self._to_contributions:
            rows.append((tr("Losses with shocks"), "All_losses", pool.all_losses))
        else:
            rows.append((tr("Own losses"), "Own_losses", pool.losses))
        return [
            (label, self._formula(f"={_look_up(column, name, member)}", values[member]), "money")
            for label, column, values in rows
        ]

    def _under_retention(self, member: int) -> list[tuple[str, Value, str]]:
        """The same with a retention. The first two need the claim sizes, and stay as saved."""
        pool, name = self._pool, address(_TOP, member + 1)
        own = _look_up("Own_losses", name, member)
        part, shared = (address(row, member + 1) for row in (self._part, self._shared))
        rows: list[tuple[str, Value, str]] = [
            (tr("Mean part above"), pool.mean_shared.item(member), "money"),
            (tr("Part shared"), float((pool.shared_of_claim / pool.mean_claim)[member]), "share"),
            (
                tr("Losses shared"),
                self._formula(f"={own}*{part}", pool.shared_losses[member]),
                "money",
            ),
        ]
        if self._to_contributions:
            text = f"={shared}+{_look_up('All_losses', name, member)}-{own}"
            with_shocks = self._formula(text, pool.all_shared[member])
            rows.append((tr("Shared with shocks"), with_shocks, "money"))
        return rows

    def _across(self, row: int) -> str:
        return f"{address(row, 1, 'rc')}:{address(row, self._size + 1, 'rc')}"

    def _payer_margin(self) -> None:
        page, pool, fairness = self._page, self._pool, self._checks["fairness"]
        due = tr("Fair part") if self._to_contributions else tr("Own losses")
        heads = [layout.PAYS, due, tr("Fairness"), tr("Households"), layout.BY_THE_RULE]
        page.line(_TOP, self._margin, heads[: 4 if self._rule.matrix else 5], "head right worked")
        fair_text, unfair_text = _literal(_FAIR[True]()), _literal(_FAIR[False]())
        for member in range(self._size):
            row = _TOP + 1 + member
            label, shares = address(row, 0), f"{address(row, 1)}:{address(row, self._size + 1)}"
            pays, own, _, count = (address(row, self._margin + step) for step in range(4))
            fair = f"=IF(ABS({pays}-{own})<={NEARLY}*{own},{fair_text},{unfair_text})"
            fair_part = _look_up("Own_losses", label, member)
            if self._to_contributions:
                fair_part = f"{_income_share(label, member)}*SUM(All_losses)"
            paid = f"=SUMPRODUCT({shares},{self._across(self._losses)})"
            shared = address(self._shared, member + 1, "rc")
            if pool.retention:
                paid += f"+{_look_up('Own_losses', label, member)}-{shared}"
            cells = [
                (paid, fairness.actual[member], "money"),
                (f"={fair_part}", fairness.required[member], "money"),
                (fair, _FAIR[not fairness.violated[member]](), "right"),
                (f"=MAX({_look_up(_HOUSEHOLDS, label, member)},1)", pool.count[member], "whole"),
            ]
            if self._is_apart:
                page.put(row, self._margin + 4, 0, "worked share")
            elif self._rule.matrix is None:
                share = f"={count}/SUM(Households)"
                if self._rule.kind == "contribution_proportional":
                    share = f"={_income_share(label, member)}"
                elif self._rule.kind == "mean_proportional" and pool.retention:
                    share = f"={shared}/SUM({self._across(self._shared)})"
                elif self._rule.kind == "mean_proportional" and pool.losses.any():
                    share = f"={_look_up('Own_losses', label, member)}/SUM(Own_losses)"
                cells.append((share, self._matrix[member, 0], "share"))
            for column, (text, result, style) in enumerate(cells, self._margin):
                page.put(row, column, self._formula(text, result), f"worked {style}")

    def _ceiling_block(self) -> None:
        self._headings(self._ceilings, tr("Ceilings"))
        for payer, ceilings in enumerate(self._pool.share_caps.tolist()):
            count = address(_TOP + 1 + payer, self._margin + 3, "rc")
            most = address(self._mean, 1 + payer, "rc")
            if self._pool.scenario.baseline == "household":
                most = f"{count}*{most}"
            for column, ceiling in enumerate(ceilings, 1):
                mean = address(self._mean, column, "r")
                text = f"=IF({mean},MIN(1,{most}/{mean}),1)"
                value = Formula(text, min(ceiling, 1.0))
                self._page.put(self._ceilings + 1 + payer, column, value, "worked share")

    def _colour_edits(self) -> None:
        """Adds the conditional formats that turn an edited share red.

        Cells are painted as saved, for any viewer. These rules repaint them after an edit.
        """
        size, page, column = self._size, self._page, self._margin + 2
        shares = _TOP + 1, 1, _TOP + size, size
        over = f"{address(_TOP + 1, 1)}>{address(self._ceilings + 1, 1)}*{1 + NEARLY}"
        plain = {"bg_color": "#FFFFFF", "font_color": "#010101", "num_format": "0.0#%"}
        page.paint_if(shares, over, RED | {"num_format": '"▲ "0.0#%'})
        page.paint_if(shares, f"NOT({over})", plain)
        totals, off = (self._covered, 1, self._covered, size), f"ABS({address(self._covered, 1)}-1)"
        page.paint_if(totals, f"{off}>{NEARLY}", _WRONG | {"num_format": '"✕ "0.0#%'})
        unfair = f"{address(_TOP + 1, column)}={_literal(_FAIR[False]())}"
        page.paint_if((_TOP + 1, column, _TOP + size, column), unfair, _WRONG)


def _literal(text: str) -> str:
    """A text as a formula quotes it."""
    return '"' + text.replace('"', '""') + '"'


def _income_share(label: str, member: int) -> str:
    """A member's part of all net income, or of all households if there is no income."""
    by_income, by_count = (
        f"{_look_up(column, label, member)}/SUM({column})" for column in ("Net_income", _HOUSEHOLDS)
    )
    return f"IF(SUM(Net_income),{by_income},{by_count})"


def _look_up(column: str, label: str, member: int) -> str:
    """A member's value, by name so that rows can be sorted, or by position once renamed."""
    # EXACT, as MATCH would take * and ? in a name for wildcards.
    same = f"--EXACT(Names,{label})"
    return f"IF(SUMPRODUCT({same}),SUMPRODUCT({same},{column}),INDEX({column},{member + 2}))"
