"""Units as people write them in English, French and Spanish: periods, thousands and currencies."""

# untranslated: words that are recognised, whatever the reader's language

import re
import unicodedata
from functools import cache, lru_cache

from babel.core import get_global

_PERIODS = {
    # Each with how many make a year, its names, and the words for "every such period".
    "year": (1, "years?|yrs?|annum|ans?|annees?|anos?", "yearly|annu[ae]l+[ey]?s?|anual(?:es)?"),
    "half-year": (2, "half years?|semest(?:er|re)s?", "half yearly|semestri?[ae]l+e?s?"),
    "quarter": (4, "quarters?|qtr|trimestres?", "quarterly|trimestri?[ae]l+e?s?"),
    "month": (12, "months?|mo|mth|mois|mes|meses", "monthly|mensu[ae]l+e?s?"),
    "fortnight": (26, "fortnights?|quatorzaines?|bisemanas?|catorcenas?", "fortnightly"),
    "half-month": (24, "half months?|quinzaines?|quincenas?", "quincenal(?:es)?"),
    "week": (52, "weeks?|wk|semaines?|semanas?", "weekly|hebdo(?:madaires?)?|semanal(?:es)?"),
    "day": (365, "days?|jours?|dias?", "daily|quotidien(?:ne)?s?|journalier(?:e)?s?|diari[oa]s?"),
}
PERIODS_IN_YEAR = {period: times for period, (times, _, _) in _PERIODS.items()}
_EVERY = r"(?:per|an?|each|every|par|chaque|por|al|a la|cada|/)"
_RATES = {
    period: re.compile(rf"(?<!\w)(?:{_EVERY} (?:{names})|(?:{every})(?:ment|mente)?)\b")
    for period, (_, names, every) in _PERIODS.items()
}
_SCALES: dict[float, re.Pattern[str]] = {
    0.01: re.compile(r"\b(?:(?:in|en) )?(?:cents|centimes|centavos|centimos)\b"),
    10**6: re.compile(
        r"\b(?:(?:in|en) )?(?:millions?|millon(?:es)?|mn|mio|mln|meur|musd|mfcfa|(?:(?:x |en |in |"
        r"(?<=\( ))1 ?|(?<!\d ))000 ?000(?: s)?)\b|"
        r"(?<=\( )m\b(?= \)| ¤| [a-z]{3,4} \))|\bm (?:¤|\)|f?cfa\b)|¤ m\b"
    ),
    10**2: re.compile(r"\b(?:(?:in|en) )?(?:hundreds|centaines|cientos)\b"),
    10**5: re.compile(r"\b(?:in )?lakhs?\b"),
    10**3: re.compile(
        r"\b(?:(?:in|en) )?(?:thousands?|milliers?|mille|miles|keur|kusd|kfcfa|(?:x |en |in )1 ?000"
        r"(?: s)?|1 ?000 s|(?<!\d )000(?: s)?)\b|(?<=\( )(?:k|1 ?000)\b|\bk (?:¤|\)|f?cfa\b)|¤ k\b"
    ),
}
# What makes a figure of the word after it, as in "up to 2 million". A year does not.
_FIGURE = re.compile(r"\b(?:\d{1,3}|one|two|five|ten|half a|un|deux|cinq|dix|dos|cinco|diez) $")
_SPANISH = re.compile(r"monto|importe|valor|pag|costo|cuota|aporte|ahorro|reserva|pesos|soles")
_CFA = "XOF XAF"
_DOLLARS = "USD CAD AUD NZD MXN COP CLP ARS UYU DOP CUP LRD JMD NAD SGD HKD ZWL BRL NIO"
# What each sign or word may stand for. Any other, such as a code, stands for itself alone.
_CURRENCIES = {
    "$|dollars?|dolar(?:es)?": _DOLLARS,
    "pesos?": "MXN COP CLP ARS UYU DOP CUP PHP",
    "us$|$us": "USD",
    "€|euros?": "EUR",
    "£": "GBP",
    "f?cfa|fr(?:anc)?s?cfa": _CFA,
    "f|fr(?:anc)?s?": f"{_CFA} CHF CDF GNF RWF BIF DJF KMF",
    "kshs?": "KES",
    "ushs?": "UGX",
    "tshs?": "TZS",
    "shs?|shillings?": "KES UGX TZS SOS",
    "s/|sol(?:es)?": "PEN",
    "(?:gh)?[₵¢]|ghc|cedis?": "GHS",
    "₦|naira": "NGN",
    "₹|rs|rupees?": "INR NPR PKR LKR",
    "bs|bolivianos?": "BOB VES",
    "q|quetzal(?:es)?": "GTQ",
    "r|rands?": "ZAR",
}
# The signs and words that may stand beside a number. Three capitals are a code, unless they
# multiply the number.
_CODE = r"(?!MIL|MIO|MLN|MRD|BIL|BLN|PCT)[A-Z]{3}"
# In small letters a code is also a word, as "all" and "top" are, so only these are taken.
_SMALL_CODE = (
    "kes|ugx|tzs|rwf|bif|etb|ngn|ghs|zar|zmw|mwk|xof|xaf|cdf|gnf|mga|htg|usd|eur|gbp|chf|cad|aud|"
    "inr|npr|pkr|bdt|lkr|idr|php|mxn|clp|ars|gtq|hnl|brl|[kut]shs?"
)
_SIGN = r"[$¢£¥¤₠-₿৳฿]"
CURRENCY = (
    r"(?:(?i:(?:francs?|pesos?) [^\W\d]{3,}(?:[aei]nos?|[eé]ens?|ais))|"
    rf"(?i:(?:f|frs?|francs?)\.? ?cfa|francs?|frs|euros?|dollars?|d[oó]lares|pesos?|soles|cedis?"
    rf"|shillings?|naira|bolivianos|quetzales|cfa|(?:{_SMALL_CODE})\.?)"
    rf"|[A-Z]{{1,3}} ?{_SIGN}|Gh{_SIGN}|{_SIGN} ?{_CODE}"
    rf"|\$ ?US|{_CODE}|[KUT][Ss]hs?\.?|Shs?\.?|R[sp]\.?|Fr\.?|Bs\.?|S/\.?|kr\.?|zł|R|{_SIGN}"
    r"|F(?! ?\d)|Q(?=[. ]|\d{2})\.?)"
)


def plain_words(text: str) -> str:
    """Lower-case words with a space between, and no accents: "PaidYTD_€" is "paid ytd ¤".

    Brackets, slashes and per-cent signs count as words. Every currency sign becomes ¤.
    """
    text = re.sub(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|_", " ", text[:200])
    text = re.sub(r"(?i:\bn[°º])|№|#", " no ", re.sub(_SIGN, "¤", text))
    letters = unicodedata.normalize("NFKD", text.lower().replace("[", "(").replace("]", ")"))
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d]+|\d+|[()/%‰¤]", text))


@lru_cache(maxsize=256)
def period_named(text: str) -> str | None:
    """The period that a word names: "month" for "Mois"."""
    words = plain_words(text)
    return next((p for p, (_, names, _) in _PERIODS.items() if re.fullmatch(names, words)), None)


def split_period(words: str) -> tuple[str, str | None]:
    """Plain words without their "per month" or "mensuel", and the period that this named."""
    # "Half-yearly" holds "yearly", so the year is tried last.
    for period, pattern in reversed(_RATES.items()):
        if pattern.search(words):
            return " ".join(pattern.sub(" ", words).split()), period
    return words, None


def split_scale(words: str) -> tuple[str, float]:
    """Plain words without their "in thousands" or "000s", and what that multiplies by."""
    # "Mil" is a thousand in Spanish, and short for a million in English.
    words = re.sub(r"\bmil\b", "miles" if _SPANISH.search(words) else "million", words)
    for scale, pattern in _SCALES.items():
        if (found := pattern.search(words)) and not _FIGURE.search(words[: found.start()]):
            return " ".join(pattern.sub(" ", words).split()), scale
    return words, 1


def is_currency(text: str) -> bool:
    """Whether a text is the code of a currency in use, or a sign for one."""
    return (len(text) == 3 and text.isupper() and text in _codes_in_use()) or (
        not re.fullmatch("[A-Za-z]", text) and bool(_known_codes(text))
    )


@cache
def _codes_in_use() -> set[str]:
    places = get_global("territory_currencies").values()
    return {code for place in places for code, _, end, tender in place if tender and not end}


def one_currency(marks: list[str]) -> bool:
    """Whether these signs, codes and words can all stand for the same currency."""
    return len(marks) < 2 or bool(set.intersection(*map(currency_codes, marks)))


def currency_codes(mark: str) -> set[str]:
    """The codes that a sign or word may stand for. An unknown one stands for itself."""
    return _known_codes(mark) or {re.sub(r"[\s.$]", "", mark).upper()}


def _known_codes(mark: str) -> set[str]:
    key = re.sub(r"[\s.]", "", mark).lower().replace("ó", "o")
    for spellings, codes in _CURRENCIES.items():
        if re.fullmatch(spellings.replace("$", r"\$"), key):
            return set(codes.split())
    return set()
