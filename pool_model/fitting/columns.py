"""Which row is the header, and which column is which."""

import re
import statistics
import unicodedata
from collections.abc import Sequence

from pool_model.fitting.cells import common_unit
from pool_model.fitting.dates import date_readings
from pool_model.formats.cells import column_letters
from pool_model.formats.tables import Cell, cell_text, match_key
from pool_model.language.messages import tr
from pool_model.language.parsing import readings
from pool_model.language.phrases import joined, quote, some
from pool_model.support.errors import InputError

# Words in a header, without accents. Each string outranks those before it.
_WORDS = {
    "member": (
        "name|nom|nombre|nome|jina|nama|village|branch|region|type|entity|category",
        "policy|insured|claimant|client|customer|household|beneficiar|farmer|assure|menage|who",
        "group|grupo|grupp|kikundi|kelompok|группа",
        "member|membre|miembro|membro|socio|adherent|mitglied|mwanachama|anggota|участник|عضو",
    ),
    "amount": (
        "claim|loss|cost|value|valor|total|sum|size|severity|sinistre|schaden",
        "amount|amt|montant|monto|importe|importo|betrag|bedrag|kiasi|jumlah|сумма|مبلغ|incurred",
        "approved|approuve|aprobado|settled",
        "paid|payout|payment|paye|pagado|pago|bezahlt|gezahlt|rembourse",
    ),
    "date": (
        "year|month|period|quarter|annee|mois|ano\\b|jahr|mwaka|tahun|when|time|day",
        "date|fecha|data\\b|datum|tarehe|tanggal|дата|تاريخ",
    ),
    "status": ("outcome|decision|result", "status|statut|estado|etat|hali|статус"),
}
_IDENTIFIER = re.compile(r"\b(id|no|nr|num|number|ref|reference|code|phone|count)\b|#")
_NOT_A_CLAIM = re.compile(r"\b(deduct|premium|insured|limit|excess|balance|contribution)")
_EVENT = re.compile(r"\b(loss|claim|incident|event|accident|occur|service)")
_NOT_AN_EVENT = re.compile(r"\b(birth|born|dob|join|start|expir|enrol|naissance|since)")
_SAMPLE = 300


def _words(header: Cell) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", cell_text(header)[:100]).lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def header_rank(header: Cell, role: str) -> int:
    """How strongly a header's words suggest this role, or 0 if they do not."""
    words = _words(header)
    found = (re.search(rf"\b(ال)?({stems})", words) for stems in _WORDS[role])
    return max((rank for rank, match in enumerate(found, 1) if match), default=0)


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(readings(cell))


def find_header(rows: Sequence[list[Cell]], named: Sequence[str] = ()) -> int | None:
    """The header's index among the rows, or None. `named` are columns known to be in it."""
    filled = [[cell for cell in row if cell_text(cell)] for row in rows[:100]]
    wanted = {match_key(name) for name in named}
    typical = statistics.median_high(map(len, filled))
    best, best_score, data_rows = None, (False, 0, 0), 0
    for index, cells in enumerate(filled[:50]):
        if len(cells) < 2:
            continue
        if (
            len(wanted) > 1
            and wanted <= set(map(match_key, cells))
            and not any(map(_is_number, named))
        ):
            return index
        values = sum(_is_number(cell) or bool(date_readings(cell)) for cell in cells)
        roles = sum(any(header_rank(cell, role) for cell in cells) for role in _WORDS)
        wide = len(cells) >= 0.6 * typical
        if values and not (roles >= 3 and 2 * values < len(cells) and not data_rows):
            data_rows += wide
        elif roles >= 2 or (wide and data_rows < 3 and not _among_data(filled, index)):
            score = (wide and not values, roles, len(cells) if not data_rows else 0)
            if score > best_score:
                best, best_score = index, score
            if values:
                data_rows += 1
    return best


def _among_data(rows: Sequence[list[Cell]], index: int) -> bool:
    """Whether a row above has its numbers where most rows have theirs."""
    patterns = [tuple(map(_is_number, row[:20])) for row in rows[: index + 10]]
    usual = statistics.mode([pattern for pattern in reversed(patterns) if any(pattern)] or [()])
    return usual in patterns[:index]


def guess_columns(
    headers: Sequence[str], columns: Sequence[Sequence[Cell]], given: dict[str, int] | None = None
) -> dict[str, int]:
    """The column for each role that has a likely one: amount, date, status and member."""
    chosen = dict(given or {})
    samples = [
        [cell for cell in column[:: len(column) // _SAMPLE + 1] if cell_text(cell)]
        for column in columns
    ]
    scores = [_scores(header, cells) for header, cells in zip(headers, samples, strict=True)]
    for role in ("date", "amount", "status", "member"):
        free = [i for i, score in enumerate(scores) if role in score and i not in chosen.values()]
        if free and role not in chosen:
            chosen[role] = max(free, key=lambda index: scores[index][role])
    return chosen


def _scores(header: str, cells: list[Cell]) -> dict[str, float]:
    """How well a column suits each role that it could have. Only the order of scores matters."""
    if not cells:
        return {}
    words, distinct = _words(header), len(set(cells))
    rank = {role: header_rank(header, role) for role in _WORDS}
    numbers = sum(map(_is_number, cells)) / len(cells)
    dates = sum(bool(date_readings(cell)) for cell in cells) / len(cells)
    years = all(re.fullmatch(r"199\d|20[0-4]\d", cell_text(cell)) for cell in cells)
    identifier = bool(_IDENTIFIER.search(words))
    repeats = (distinct < len(cells)) - 2 * (distinct == 1 and rank["member"] < 4)
    scores = {"member": 2 * rank["member"] + 3 * repeats - numbers - 4 * dates * (1 - numbers)}
    if numbers >= 0.5 or (rank["amount"] > 1 and common_unit(cells)):
        other = identifier or bool(_NOT_A_CLAIM.search(words) or rank["member"] > rank["amount"])
        scores["amount"] = (
            rank["amount"] - 5 * (other or rank["date"] > 1) - 2 * years + min(distinct, 20) / 40
        )
    # A bare number is a date only under a header that says so: 2000 is also an amount.
    says = rank["date"] or (years and not any(rank.values()) and distinct > 1)
    if dates >= 0.5 and (numbers < 0.5 or says) and not _NOT_AN_EVENT.search(words):
        scores["date"] = rank["date"] + 0.5 * bool(_EVENT.search(words)) - numbers
    if rank["status"] and distinct <= 20:
        scores["status"] = rank["status"]
    return scores


def find_column(headers: Sequence[str], name: str) -> int:
    """The column that a user named: by its header, its letter or its number."""
    key = match_key(name)
    ways = (
        [header == name for header in headers],
        [match_key(header) == key for header in headers],
        [match_key(re.sub(r"[(\[].*", "", header)) == key for header in headers],
        [key in {column_letters(i).lower(), str(i + 1)} for i in range(len(headers))],
    )
    for matches in ways:
        found = [index for index, match in enumerate(matches) if match]
        if len(found) == 1:
            return found[0]
        if found:
            cause = tr(
                "{name} names several columns; give its letter, {letters}",
                name=quote(name),
                letters=joined(list(map(column_letters, found)), "or"),
            )
            raise InputError(cause)
    known = some(list(map(quote, headers)), 40)
    raise InputError(
        tr("there is no column {name}. The columns are {known}", name=quote(name), known=known)
    )
