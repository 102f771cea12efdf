"""Review a year, on the Over time tab. Each request brings the pool and the claims."""

import base64
import datetime
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Literal

from dash import Dash
from pydantic import BaseModel, Field, TypeAdapter

from callbacks.channel import SMALLER_FILE, adopt, listen, serve
from callbacks.replies import OverTimeReply, SaveReply
from callbacks.tabs.design.outlook import answer_of
from layouts.components.markup import Node, el
from layouts.tabs.data.ids import CLAIMS
from layouts.tabs.over_time import ids, parts
from layouts.tabs.over_time.controls import charted
from layouts.tabs.over_time.review import controls, happened, next_year, settle
from pool_model.claims.claim_list import Claims, claims_from_dict
from pool_model.claims.time_observed import from_day_number
from pool_model.editing.draft import Draft
from pool_model.language import tr
from pool_model.pipeline.form import FitSettings
from pool_model.records import Text
from pool_model.review import settlement as settling
from pool_model.review.expected import review
from pool_model.review.ledger import Ledger, Terms
from pool_model.review.period import Span, claims_by_year, latest_year, observed, parse_day
from pool_model.review.replay import replay
from pool_model.statement.next_year import NextYear, NextYearSettings
from pool_model.statement.printed import printed
from pool_model.statement.source import ClaimsSource
from pool_model.support.checkpoint import Checkpoint, Saved
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 1.0
_TEXTS = TypeAdapter(list[Text])
_FILES = {
    "page": (".html", "text/html"),
    "workbook": (".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


class _ReviewChoices(BaseModel):
    """What the user has chosen in the view. `Terms` describes most of it."""

    step: controls.Step = "happened"
    first: Text = ""
    last: Text = ""
    members: Annotated[dict[Text, Text], Field(max_length=MAX_MEMBERS)] = {}
    currency: Text = ""
    losses: bool = False
    capped: bool = False
    next: NextYearSettings = NextYearSettings()


class _ReviewRequest(BaseModel):
    """`claims` are those of the Data tab, with their `source` and what was `typed` beside them."""

    sent: Any = Field(alias="draft")
    listed: Any = Field(None, alias="claims")
    review: _ReviewChoices = _ReviewChoices()
    chosen: Annotated[list[Text], Field(max_length=MAX_MEMBERS)] = []
    traced: Text | None = None
    kind: Literal["page", "workbook", "pool"] = "page"
    checkpoint: Saved | None = None

    @cached_property
    def draft(self) -> Draft:
        return Draft.from_dict(self.sent)

    @cached_property
    def claims(self) -> Claims:
        claims = claims_from_dict(self.listed)
        # They go into files, which cannot hold half a character.
        _TEXTS.validate_python([*claims.names, claims.currency])
        return claims

    @cached_property
    def source(self) -> ClaimsSource:
        return ClaimsSource.model_validate(self.listed.get("source", {}))

    @cached_property
    def typed(self) -> FitSettings:
        return FitSettings.model_validate(self.listed.get("typed", {}))

    @cached_property
    def months(self) -> float | None:
        try:
            return self.typed.months() or self.source.months
        except InputError as error:
            place = tr("The time observed, on the Data tab")
            raise InputError(Problem(str(error), place)) from None

    @cached_property
    def whole(self) -> Span | None:
        return observed(self.claims, self.months)

    @cached_property
    def span(self) -> Span | None:
        if self.whole is None:
            return None
        usual = latest_year(self.whole, claims_by_year(self.claims))
        first, last = self.review.first, self.review.last
        return parse_day(first) if first else usual[0], parse_day(last) + 1 if last else usual[1]

    @cached_property
    def members(self) -> dict[str, str]:
        """The names that were given to a member, as far as this list and this pool have them."""
        known = {member.name for member in self.draft.scenario.members}
        chosen = self.review.members.items()
        return {name: to for name, to in chosen if name in self.claims.names and to in known}

    @cached_property
    def settlement(self) -> settling.Settlement:
        scenario, said = self.draft.saved(), self.review
        first, last = (self.span[0], self.span[1] - 1) if self.span else (None, None)
        currency = said.currency or (self.typed.currency or "").strip()
        terms = Terms(self.months, first, last, currency, self.members, said.losses, said.capped)
        ledger = Ledger(scenario, self.claims, terms)
        return settling.settle(ledger, scenario.rules[self.draft.rule])


def _next_year(ask: _ReviewRequest, cautions: list[Node]) -> tuple[list[Node], OverTimeReply]:
    """The step, and what the reply must say for the new pool's outlook to be refined."""
    found = NextYear(ask.settlement, ask.review.next)
    try:
        draft = replace(ask.draft, scenario=found.scenario)
    except InputError as error:
        faults = {str(each.path[0]): each.cause for each in error.problems if each.path}
        if not faults or not set(faults) <= {*NextYearSettings.model_fields, "reported"}:
            raise
        return [next_year.questions(found, faults)], {}
    checkpoint = Checkpoint(ask.checkpoint, _SECONDS)
    try:
        outlook = answer_of(draft.with_view_taken_out(), checkpoint)
    except InputError as error:
        return next_year.view(draft, found, str(error), cautions), {}
    more: OverTimeReply = {
        "more": not outlook.figures.is_complete,
        "checkpoint": checkpoint.saved(),
    }
    return next_year.view(draft, found, outlook, cautions), more


def _step(ask: _ReviewRequest) -> tuple[list[Node], OverTimeReply]:
    settlement = ask.settlement
    cautions = controls.pointed_out(settlement, ask.source)
    if ask.review.step == "next":
        return _next_year(ask, cautions)
    if ask.review.step == "settle":
        return settle.view(settlement, ask.source, ask.traced, cautions), {}
    replayed = replay(settlement, charted(ask.draft.scenario, ask.chosen))
    return happened.view(settlement, review(settlement.ledger), replayed, cautions), {}


def _refusal(ask: _ReviewRequest, error: InputError) -> list[Node]:
    """Why there is no review, with the controls that would mend it."""
    scenario, [problem, *_] = ask.draft.scenario, error.problems
    if problem.path == ("currency",):
        same = controls.link(tr("They are the same money"), currency=scenario.currency)
        return [*parts.refusal(problem.cause), el("p", same)]
    if problem.path == ("join",):
        return [*parts.refusal(problem.cause), *controls.matching(scenario, ask.claims.names, {})]
    return parts.refusal(str(error))


def answer(data: object) -> OverTimeReply:
    ask, tools, body = _ReviewRequest.model_validate(data), list[Node](), list[Node]()
    reply: OverTimeReply = {}
    if ask.listed is not None:
        try:
            years = list(claims_by_year(ask.claims))
            tools = controls.tools(ask.review.step, years, ask.whole, ask.span)
            body, reply = _step(ask)
        except InputError as error:
            body = _refusal(ask, error)
    reply["panels"] = {ids.tools(ids.REVIEW): tools, ids.body(ids.REVIEW): body}
    return reply


def make(data: object) -> SaveReply:
    """Makes next year's pool, or a file. The script puts the pool's title before its name."""
    ask = _ReviewRequest.model_validate(data)
    if ask.draft.entries:
        raise InputError(tr("Some entries of this pool are marked as wrong. Mend them first."))
    if ask.kind == "pool":
        scenario = NextYear(ask.settlement, ask.review.next).scenario
        adopt(scenario, ask.draft.rule, new=True, tab="design")
        return {}
    settled = ask.settlement, review(ask.settlement.ledger), ask.source
    if ask.kind == "page":
        content = printed(*settled, datetime.date.today()).encode()
    else:
        # Imported here, so that start-up does not wait for the library.
        from pool_model.statement.workbook import statement_workbook

        content = statement_workbook(*settled)
    ending, media_type = _FILES[ask.kind]
    last = from_day_number(ask.span[1] - 1).isoformat() if ask.span else ""
    name = f"-statement-{last}".rstrip("-") + ending
    return {"name": name, "type": media_type, "content": base64.b64encode(content).decode()}


def register(app: Dash) -> None:
    serve(app, ids.REVIEW, answer, SMALLER_FILE)
    serve(app, ids.STATEMENT, make, SMALLER_FILE)
    listen(app, "timeClaims", CLAIMS)
