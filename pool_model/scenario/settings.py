"""The table of settings: each is described once, for the file, the page and the workbook.

A setting is one field of `Settings`, with its type, its bounds, its default and a `Setting`. Its
key is its path in the scenario file, such as "expenses" or "view/rule". Those of the plan are in
`plan.py`.
docs/maintainers/architecture.md shows how to add one.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from pool_model.language import Message
from pool_model.records import Number, Positive, Text, Whole, not_blank, not_tiny
from pool_model.records.checked import CheckedRecord
from pool_model.scenario.horizon import checked_horizon
from pool_model.scenario.plan import NO_PLAN, Plan
from pool_model.scenario.records_seen import RecordsSeen
from pool_model.scenario.setting_entry import Setting
from pool_model.scenario.versions import FIRST_FORMAT
from pool_model.support import limits

Baseline = Literal["household", "group"]
FairTo = Literal["own_claims", "contributions"]
DuesPeriod = Literal["year", "quarter", "month", "week"]
MAX_VARIATION, MAX_INSTALMENTS = 2, 366
_Variation = Annotated[Number, Field(ge=0, le=MAX_VARIATION)]
_Note = Annotated[str, Field(strict=True, max_length=limits.MAX_NOTE), AfterValidator(not_blank)]
_Flag = Annotated[bool, Field(strict=True)]


class View(CheckedRecord):
    """What the page had on show when the pool was saved. It changes no figure."""

    rule: Annotated[
        Text,
        Setting(3, "text", "Rule on show", help=Message("The rule that the page opens with.")),
    ] = ""
    theory: Annotated[
        _Flag,
        Setting(
            3,
            "choice",
            "Measure on show",
            help=Message("The outlook, or the theory with its exact figures and proofs."),
            choices={False: "Outlook", True: "Theory"},
        ),
    ] = False
    within_horizon: Annotated[
        _Flag,
        Setting(
            3,
            "choice",
            "Ruin",
            help=Message("The time that the members’ exact risks cover."),
            choices={False: "Ever", True: "Within the horizon"},
        ),
    ] = False
    dues_by: Annotated[
        DuesPeriod | None,
        Setting(
            3,
            "choice",
            "Contributions shown by",
            help=Message("For the page alone. On the sheet Members they are for one period."),
            choices={period: period.capitalize() for period in get_args(DuesPeriod)},
        ),
    ] = None
    balanced: Annotated[
        _Flag,
        Setting(
            3,
            "choice",
            "Keep balanced",
            help=Message("Whether the other shares adjust when one is typed on the page."),
            choices={False: "No", True: "Yes"},
        ),
    ] = False


class Settings(CheckedRecord):
    """What a scenario says of the whole pool. The order is that of the fields and the rows."""

    format_version: Whole = FIRST_FORMAT
    title: Annotated[Text, Setting(1, "text", "Title", label=Message("Title"), place="units")] = ""
    currency: Annotated[
        Text,
        Setting(
            1,
            "text",
            "Currency",
            label=Message("Currency"),
            place="units",
            help=Message("A label, such as KES. Nothing is converted."),
        ),
    ] = ""
    period: Annotated[
        Text,
        Setting(
            1,
            "period",
            "Period",
            label=Message("Period"),
            place="units",
            help=Message("What claims and contributions are counted in: year, month…"),
            workbook_help=Message(
                "The unit of time for claim rates and contributions, such as year or month."
            ),
        ),
    ] = ""
    loading: Annotated[
        Number,
        Field(ge=0, le=1000),
        Setting(
            1,
            "share",
            "Safety loading",
            label=Message("Safety loading"),
            help=Message("What each household pays in above its expected claims."),
            optional=False,
        ),
    ]
    target_risk: Annotated[
        Number,
        Field(ge=limits.RISK_FLOOR, lt=1),
        Setting(
            1,
            "share",
            "Acceptable risk",
            label=Message("Acceptable risk"),
            help=Message("The risk of ruin for which the reserve needed is worked out."),
            percent_from=0.15,
            optional=False,
        ),
    ] = 0.05
    baseline: Annotated[
        Baseline,
        Setting(
            2,
            "choice",
            "Alone means",
            label=Message("“Alone” is"),
            help=Message("What the pool is compared with."),
            choices={"household": "One household", "group": "The group's own fund"},
        ),
    ] = "household"
    fair_to: Annotated[
        FairTo,
        Setting(
            2,
            "choice",
            "Fair to",
            label=Message("Fair to"),
            help=Message("What each member's payments should be in proportion to, on average."),
            choices={"own_claims": "Own claims", "contributions": "Contributions"},
        ),
    ] = "own_claims"
    expenses: Annotated[
        Number,
        Field(ge=0, lt=1),
        Setting(
            2,
            "share",
            "Running costs",
            label=Message("Running costs"),
            place="costs",
            help=Message("The part of all income that is spent on running the scheme"),
        ),
    ] = 0.0
    collection_rate: Annotated[
        Number,
        Field(gt=0, le=1),
        AfterValidator(not_tiny),
        Setting(
            2,
            "share",
            "Collection rate",
            label=Message("Contributions collected"),
            place="costs",
            help=Message("The part of what is due that is paid. Late payers stay covered"),
            percent_from=math.inf,
        ),
    ] = 1.0
    guess_error: Annotated[
        _Variation,
        Setting(
            2,
            "share",
            "Guess error",
            label=Message("Rates may be off by"),
            place="assumptions",
            help=Message("Guess error: one error, which lasts"),
            workbook_help=Message("How far off the guessed claim rates may be."),
        ),
    ] = 0.0
    period_swing: Annotated[
        _Variation,
        Setting(
            2,
            "share",
            "Swing between periods",
            label=Message("Good and bad times differ by"),
            place="assumptions",
            help=Message("Swing: new luck for everyone each {period}"),
            workbook_help=Message("How much claim rates vary between good and bad periods."),
            timed="own",
        ),
    ] = 0.0
    cost_trend: Annotated[
        Number,
        Field(gt=-1, le=1),
        Setting(
            2,
            "share",
            "Cost trend",
            label=Message("Rise in costs a {period}"),
            place="trends",
            help=Message("How much claim amounts rise each period."),
            signed=True,
            timed="own",
            percent_from=0.3,
        ),
    ] = 0.0
    instalments: Annotated[
        Whole,
        Field(ge=1, le=MAX_INSTALMENTS),
        Setting(
            2,
            "whole",
            "Instalments",
            label=Message("Instalments a {period}"),
            place="assumptions",
            help=Message("Paid in advance, in equal parts"),
            workbook_help=Message("Payments of contributions in a period."),
            timed="own",
        ),
    ] = 12
    periods_seen: Annotated[
        Positive | None,
        Setting(
            2,
            "number",
            "Periods seen",
            help=Message("How many periods the past claims cover."),
            timed="length",
        ),
    ] = None
    notes: Annotated[
        tuple[_Note, ...],
        Field(max_length=limits.MAX_NOTES),
        # The workbook gives them a sheet of their own.
        Setting(
            2,
            "lines",
            None,
            label=Message("Notes"),
            place="notes",
            help=Message(
                "One on each line. They are saved with the pool, and shown in its report."
            ),
        ),
    ] = ()
    horizon: Annotated[
        Annotated[Number, AfterValidator(checked_horizon)] | None,
        Setting(
            3,
            "number",
            "Horizon",
            label=Message("Horizon"),
            help=Message("How many periods the outlook covers."),
            timed="length",
        ),
    ] = None
    plan: Annotated[Plan, BeforeValidator(lambda plan: NO_PLAN if plan is None else plan)] = NO_PLAN
    records: RecordsSeen = RecordsSeen()
    view: View = View()


def _described(kind: type[CheckedRecord], path: str = "") -> Iterator[tuple[str, Setting, Any]]:
    """The key, description and default of each setting in a class, and in the groups inside it."""
    for name, field in kind.model_fields.items():
        for group in (field.annotation, *get_args(field.annotation)):
            if isinstance(group, type) and issubclass(group, CheckedRecord):
                yield from _described(group, f"{path}{name}/")
        for mark in field.metadata:
            if isinstance(mark, Setting):
                yield path + name, mark, None if field.is_required() else field.default


SETTINGS = {key: setting for key, setting, _ in _described(Settings)}
_DEFAULTS = {key: default for key, _, default in _described(Settings)}


def setting_value(settings: Settings, key: str) -> Any:
    """It is None in a group that is left out."""
    value: Any = settings
    for name in key.split("/"):
        value = value and getattr(value, name)
    return value


def settings_in_use(settings: Settings) -> list[str]:
    """The keys of the settings that a file must hold: all but optional ones at their default."""
    return [
        key
        for key, setting in SETTINGS.items()
        if not setting.optional or setting_value(settings, key) != _DEFAULTS[key]
    ]


def put_setting(data: dict[str, Any], key: str, value: object) -> None:
    """Writes a setting into a scenario's plain data. None takes it out, for its default."""
    name, _, inner = key.partition("/")
    if inner:
        put_setting(group := data.get(name, {}), inner, value)
        value = group or None
    if value is None:
        data.pop(name, None)
    else:
        data[name] = value
