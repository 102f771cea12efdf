"""Numbers as people type them and as spreadsheets save them. The one parser for page and files."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from pool_model.language.messages import tr
from pool_model.language.phrases import quote
from pool_model.support.clock import check_deadline
from pool_model.support.errors import InputError

# Arabic separators, the minus sign and dashes, and the apostrophes that group thousands.
_PLAIN = str.maketrans("٫٬٪−–’`⁄", ". %--  /", "\u200e\u200f\u061c\ufeff")
_SIGN = "Sc"  # untranslated: Unicode's category of currency signs
# Three capitals are a currency, unless they multiply the number.
_CODE = r"(?!MIL|MIO|MLN|MRD|BIL|BLN|PCT)[A-Z]{3}"
_UNIT = rf"(?:[A-Z]{{1,3}}\$|{_CODE}|[KUT][Ss]hs?\.?|Shs?\.?|Rs\.?|Rp\.?|Fr\.?|F?CFA|kr\.?|zł|R|¤)"
_AROUND = re.compile(rf"([-+]?) ?(?:{_UNIT} ?)?([-+]?)(.*?\d[.,]?)(?: ?{_UNIT}|/[=-]|[.,]-)?")
_BODY = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[ {group}]\d{{3}})+|[1-9]\d?(?:[ {group}]\d\d)+[ {group}]\d{{3}})"
        rf"(?:[{mark}](\d*))?([eE][-+]?\d{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}


def _tidy(text: str) -> str:
    check_deadline()
    if not text.isascii():
        text = "".join("¤" if unicodedata.category(c) == _SIGN and c != "$" else c for c in text)
        # "1½" would otherwise run together as 11/2.
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞²³¹⁰-⁹])", "?", text)
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    text = re.sub(r"(?<![A-Z])\$", "¤", text.replace("'", " "))
    return " ".join(text.split())


def readings(text: str) -> dict[str, float]:
    """What an amount means, for each decimal mark ("." or ",") under which it means anything."""
    text = _tidy(text) if len(text) <= 100 else ""
    bracketed = text.startswith("(") and text.endswith(")")
    parts = _AROUND.fullmatch(text[1:-1].strip() if bracketed else text)
    if not parts or (parts[1] and parts[2]):
        return {}
    sign = -1 if bracketed or "-" in parts[1] + parts[2] else 1
    found = {}
    for mark, pattern in _BODY.items():
        if (body := pattern.fullmatch(parts[3])) and (body[1] or body[2]):
            whole = re.sub(r"\D", "", body[1])
            value = float(f"{whole or 0}.{body[2] or 0}{body[3] or ''}")
            if math.isfinite(value):
                found[mark] = sign * value + 0.0
    return found


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that a block of cells shows, or None if it shows neither or both."""
    marks = {next(iter(found)) for text in texts if len(found := readings(text.strip("% "))) == 1}
    return marks.pop() if len(marks) == 1 else None


def is_ambiguous(text: str) -> bool:
    """Whether the text is one number with a decimal point and another with a decimal comma."""
    return len(set(readings(text).values())) > 1


def parse_number(text: str, mark: str | None = None) -> float:
    """A number or a fraction. Where the text does not settle it, `mark` does, else a point."""
    if not text.strip():
        raise InputError(tr("is empty; type a number"))
    sides = [readings(text)] if readings(text) else [readings(s) for s in _tidy(text).split("/")]
    if len(sides) > 2 or not all(sides):
        raise InputError(tr("{text} is not a number", text=quote(text.strip())))
    top, *bottom = (side.get(mark or ".", next(iter(side.values()))) for side in sides)
    if bottom and not (bottom[0] and math.isfinite(top / bottom[0])):
        raise InputError(tr("{text} divides by zero", text=quote(text.strip())))
    return top / bottom[0] if bottom else top


def _is_bare(text: str) -> bool:
    """Whether a number has neither a percent sign nor a fraction bar."""
    return "%" not in _tidy(text) and "/" not in _tidy(text)


def _share_number(text: str) -> float:
    # No share runs to thousands, so a lone comma is a decimal mark.
    digits = _tidy(text).removesuffix("%")
    try:
        return parse_number(digits, "." if "." in digits else ",")
    except InputError:
        if not text.strip():
            raise InputError(tr("is empty; type a share, such as 25% or 0")) from None
        cause = tr("{text} is not a share; try 25%, 0.25 or 1/4", text=quote(text.strip()))
        raise InputError(cause) from None


def in_percent(texts: Iterable[str]) -> bool:
    """Whether a block's bare numbers are percentages: one above 1 makes them all so."""
    for text in texts:
        try:
            if _is_bare(text) and _share_number(text) > 1:
                return True
        except InputError:
            continue
    return False


def is_share(text: str) -> bool:
    try:
        _share_number(text)
    except InputError:
        return False
    return True


def parse_share(text: str, percent: bool = False) -> float:
    """A share from 0.25, 0,25, 25% or 1/4. A bare number is a percentage above 1, or if told."""
    value = _share_number(text)
    if "%" in _tidy(text) or (_is_bare(text) and (percent or value > 1)):
        # In decimal, so that 7% is the same number as 0.07.
        return float(Decimal(repr(value)) / 100)
    return value
