"""Opens files and links, and makes the files and the link that take work out."""

import base64
import datetime
import re
import unicodedata
from typing import Annotated, Any, Literal

from dash import Dash
from pydantic import Base64Bytes, BaseModel, Field

from callbacks.channel import SMALLER_FILE, Reply, listen, replacement, serve
from layouts.top_bar import files
from pool_model.editing.draft import Draft
from pool_model.evaluation.result import Evaluation
from pool_model.evaluation.summary import Begun, Findings, find_some, join_findings
from pool_model.formats.curves_file import write_curves
from pool_model.formats.link import Link, read_link, write_link
from pool_model.formats.opening import open_file
from pool_model.formats.scenario_file import write_scenario
from pool_model.reporting.report import report
from pool_model.reporting.report.shares import MOST_IN_FULL
from pool_model.support.limits import MAX_MEMBERS

_SECONDS = 0.6
_FILES = {
    "scenario": (".json", "application/json"),
    "workbook": (".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "curves": ("-curves.csv", "text/csv"),
    "report": ("-report.html", "text/html"),
}


class _Open(BaseModel):
    link: str | None = None
    draft: Any = None
    name: Annotated[str, Field(max_length=1000)] = ""
    content: Base64Bytes = b""


class _Save(BaseModel):
    """`done` counts the findings that the browser holds. It sends them once it has them all.

    `begun` is the part of the next one that is done.
    """

    draft: dict[str, Any]
    kind: Literal["scenario", "workbook", "curves", "report"]
    done: Annotated[int, Field(ge=0, le=MAX_MEMBERS + 1)] = 0
    begun: Begun | None = None
    found: Any = None


class _Share(BaseModel):
    draft: dict[str, Any]
    address: Annotated[str, Field(max_length=2000)]
    local: bool


def register(app: Dash) -> None:
    listen(app, "files", files.SETTINGS, at_start=True)
    serve(app, files.OPEN, _open, SMALLER_FILE)
    serve(app, files.SAVE, _save)
    serve(app, files.SHARE, _share)


def _open(data: object) -> Reply:
    request = _Open.model_validate(data)
    if request.link is not None:
        link = read_link(request.link)
        edit = replacement(link.scenario, link.rule, link.horizon)
        return {"op": edit, "fresh": True, "notice": files.LINK_OPENED}
    draft = Draft.from_dict(request.draft)
    opened = open_file(request.content, draft.scenario, request.name)
    edit = replacement(opened.scenario, 0, None)
    if opened.kind == "matrix":
        edit = replacement(opened.scenario, len(opened.scenario.rules) - 1, draft.horizon)
    notice = files.opened_notice(opened, request.name)
    return {"op": edit, "fresh": opened.kind != "matrix", "notice": notice}


def _save(data: object) -> Reply:
    """The file, or some more of the findings that it needs."""
    request = _Save.model_validate(data)
    draft = Draft.from_dict(request.draft)
    if request.kind == "scenario":
        return _download(draft, request.kind, write_scenario(draft.scenario).encode())
    if request.kind == "report" and len(draft.scenario.members) > MOST_IN_FULL:
        # A line on each other rule is not worth several times the wait.
        only = draft.scenario.model_copy(update={"rules": (draft.scenario.rules[draft.rule],)})
        draft = Draft(only, horizon=draft.horizon)
    found, total = request.found, len(draft.scenario.members) + 1
    if found is None:
        begun = request.begun or Begun()
        found = find_some(Evaluation(draft.scenario, draft.horizon), request.done, _SECONDS, begun)
        if len(found) < total:
            some = [one.model_dump() for one in found]
            return {"found": some, "begun": begun.model_dump(mode="json"), "total": total}
    findings = join_findings(draft.scenario, draft.horizon, found)
    return _download(draft, request.kind, _results_file(request.kind, findings, draft.rule))


def _results_file(kind: str, findings: Findings, rule: int) -> bytes:
    if kind == "workbook":
        # Imported here, so that start-up does not wait for the library.
        from pool_model.formats.workbook.write import write_workbook

        return write_workbook(findings)
    if kind == "report":
        return report(findings, rule, datetime.date.today()).encode()
    return write_curves(findings)


def _download(draft: Draft, kind: str, content: bytes) -> Reply:
    ending, media_type = _FILES[kind]
    return {
        "name": _file_stem(draft.scenario.title) + ending,
        "type": media_type,
        "content": base64.b64encode(content).decode(),
        "notice": files.REPORT_SAVED if kind == "report" else None,
    }


def _file_stem(title: str) -> str:
    """The title's letters, in any script, and its digits: a name that every system takes."""
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else "-" for c in title.lower())
    return re.sub("-+", "-", kept)[:60].strip("-") or "pool"


def _share(data: object) -> Reply:
    request = _Share.model_validate(data)
    draft = Draft.from_dict(request.draft)
    link = f"{request.address}#{write_link(Link(draft.scenario, draft.rule, draft.horizon))}"
    return {"panels": {files.SHARE_BODY: files.share_body(draft.scenario, link, request.local)}}
