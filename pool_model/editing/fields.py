"""Writes one typed text into the plain data of a scenario, at the place its key names."""

from typing import Any

from pool_model.editing import plan
from pool_model.editing.claim_sizes import write_sizes
from pool_model.editing.draft import key_of
from pool_model.editing.retention import read_retention
from pool_model.language import tr
from pool_model.language.parsing import is_share, parse_number, parse_rate, parse_share, split_rate
from pool_model.language.phrases import exact_share, local, percent, quote, share
from pool_model.scenario.columns import COLUMNS, GRID_COLUMNS
from pool_model.scenario.model import Member
from pool_model.scenario.pool import Pool
from pool_model.scenario.setting_entry import Setting
from pool_model.scenario.settings import SETTINGS, put_setting
from pool_model.support.errors import InputError, Path

_MEMBER_KEYS = set(GRID_COLUMNS) & set(Member.model_fields)


def write_field(data: dict[str, Any], pool: Pool, path: Path, text: str) -> None:
    """Raises InputError for text that means nothing there, and LookupError for no such place.

    `pool` is the one on show, to which an amount in the plan refers.
    """
    whole, setting = key_of(*path), SETTINGS.get(key_of(*path))
    if whole == "expenses":
        plan.refuse_amount_as_expenses(text, pool.scenario.period)
    match path:
        case _ if whole in plan.MULTIPLES:
            put_setting(data, whole, plan.read_multiple(pool, whole, text))
        case ("plan", "call_limit") if text.strip():
            put_setting(data, whole, _rate(data, text))
        case ("plan", str(name), int(period)) if key_of("plan", name) in plan.SERIES:
            plan.write_period(data, pool, name, period, text)
        case _ if setting and setting.label and setting.kind != "series":
            put_setting(data, whole, _read_setting(setting, text))
        case ("rules", int(index), "name"):
            data["rules"][index]["name"] = text.strip()
        case ("rules", int(index), "retention"):
            data["rules"][index]["retention"] = read_retention(text)
        case ("members", int(index), str(key)) if key in _MEMBER_KEYS:
            _write_member(data, data["members"][index], key, text)
        case ("members", int(index), "severity", *rest):
            _write_severity(data["members"][index]["severity"], tuple(rest), text)
        case ("common_shock", "rate"):
            data["common_shock"]["rate"] = _rate(data, text)
        case ("common_shock", "severity", *rest):
            _write_severity(data["common_shock"]["severity"], tuple(rest), text)
        case _:
            raise LookupError(path)


def holds_words(key: str) -> bool:
    """Whether a field takes words, so that a number in it is not to be read as one."""
    if setting := SETTINGS.get(key):
        return setting.kind in {"text", "period", "lines", "choice"}
    return key.endswith("/name")


def _read_setting(setting: Setting, text: str) -> object:
    """The value that a text stands for. None is the setting's default."""
    if setting.optional and not text.strip():
        return None
    match setting.kind:
        case "lines":
            return [line.strip() for line in text.splitlines() if line.strip()]
        case "whole" | "number":
            return parse_number(text)
        case "share":
            return _read_share_setting(setting, text)
    return text.strip()


def _read_share_setting(setting: Setting, text: str) -> float:
    return parse_share(text, percent=abs(parse_share(text)) >= min(setting.percent_from, 1 + 1e-9))


def bare_share_note(key: str, text: str) -> str | None:
    """How a setting read a bare number that could be a fraction or a percentage, if it is one."""
    setting = SETTINGS.get(key)
    if not (setting and setting.kind == "share" and is_share(text)) or key in plan.MULTIPLES:
        return None
    ways = {parse_share(text), parse_share(text, percent=True)}
    if len(ways) == 1 or max(map(abs, ways)) > 1:
        return None
    taken = _read_share_setting(setting, text)
    return tr(
        "{text} was read as {number}. If you meant {other}, type that.",
        text=quote(text.strip()),
        number=exact_share(taken),
        other=exact_share(*ways - {taken}),
    )


def _write_member(data: dict[str, Any], member: dict[str, Any], key: str, text: str) -> None:
    if COLUMNS[key].kind == "text":
        member[key] = text.strip()
    elif COLUMNS[key].kind != "rate":
        member[key] = parse_number(text)
    elif key == "claim_rate":
        member[key] = parse_share(text) if text.rstrip().endswith("%") else _rate(data, text)
    elif text.strip():
        member[key] = _rate(data, text)
    else:
        member.pop(key, None)


def _rate(data: dict[str, Any], text: str) -> float:
    """An amount for each period. After "300/month", a pool that had no period counts in years."""
    value = parse_rate(text, data.get("period", ""))
    if split_rate(text)[1] and not data.get("period"):
        data["period"] = "year"
    return value


def read_share(text: str) -> float:
    value = parse_share(text)
    if not 0 <= value <= 1:
        shown = share(value, 6) if 0 < value <= 1e6 else percent(local(f"{100 * value:.6g}"))
        raise InputError(tr("must be from 0% to 100%, not {value}", value=shown))
    return value


def _write_severity(sizes: dict[str, Any], path: Path, text: str) -> None:
    match path:
        case (str(name),):
            write_sizes(sizes, name, text)
        case ("weights", int(index)):
            sizes["weights"][index] = read_share(text)
        case ("components", int(index), str(name)):
            write_sizes(sizes["components"][index], name, text)
        case _:
            raise LookupError(path)
