"""The ruin curves as one table, and that table as CSV."""

import csv
import io
from collections.abc import Iterator

from pool_model.evaluation.summary import Findings

FUND = "Whole fund"
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def curve_heads(findings: Findings) -> list[str]:
    scenario, risk = findings.scenario, f"Risk of ruin {findings.when}"
    return [
        "Member",
        f"Reserve ({scenario.currency})" if scenario.currency else "Reserve",
        f"{risk}, alone",
        *(f"{risk}, pooled: {rule.name}" for rule in scenario.rules),
    ]


def curve_rows(findings: Findings) -> Iterator[tuple[str, list[float]]]:
    """A name, with a reserve and the risks at it. The fund's risk is the same in every column."""
    scenario = findings.scenario
    names = [*(member.name for member in scenario.members), FUND]
    for name, found in zip(names, [*findings.members, findings.fund], strict=True):
        pooled = found.pooled or [found.alone] * len(scenario.rules)
        for row in zip(found.reserves, found.alone.curve, *(p.curve for p in pooled), strict=True):
            yield name, list(row)


def write_curves(findings: Findings) -> bytes:
    """The CSV file. Its byte-order mark tells Excel that names are in UTF-8."""
    text = io.StringIO()
    # Quoted, a name stays in one cell where the spreadsheet splits on semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(curve_heads(findings))
    writer.writerows([_inert(name), *numbers] for name, numbers in curve_rows(findings))
    return text.getvalue().encode("utf-8-sig")


def _inert(name: str) -> str:
    """A spreadsheet would run =1+1 as a formula, even in quotes, but not after an apostrophe."""
    return f"'{name}" if name.lstrip().startswith(_FORMULA_STARTS) else name
