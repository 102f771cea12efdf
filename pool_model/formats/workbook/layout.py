"""The words that the workbook's writer and reader share. They are part of the format."""

# untranslated: a workbook must open in every language

SETTINGS = "Settings"
MEMBERS = "Members"
SHOCK = "Common shock"
MIXTURES = "Mixtures"
AMOUNTS = "Amounts"
NOTES = "Notes"

NOTES_HEADING = "Notes that travel with the pool"
# A workbook takes its scenario's format number, so that an older copy opens all that it can.
FORMAT_LABEL = "Workbook format"
SETTING_LABELS = {
    "title": "Title",
    "currency": "Currency",
    "period": "Period",
    "loading": "Safety loading",
    "target_risk": "Acceptable risk",
    "baseline": "Alone means",
    "fair_to": "Fair to",
    "expenses": "Running costs",
    "collection_rate": "Collection rate",
    "instalments": "Instalments",
    "guess_error": "Guess error",
    "period_swing": "Swing between periods",
    "cost_trend": "Cost trend",
    "periods_seen": "Periods seen",
}
SETTING_CHOICES = {
    "baseline": {"household": "One household", "group": "The group's own fund"},
    "fair_to": {"own_claims": "Own claims", "contributions": "Contributions"},
}

# The labels in column A of a rule's sheet.
RULE = "Rule"
KIND = "Kind"
CORNER = "Share paid by ↓ of a claim from →"
COVERED = "Claim paid"
PINS = "Pins: paid by"
KINDS = {
    "mean_proportional": "Mean-proportional",
    "contribution_proportional": "Common pot",
    "uniform": "Equal shares",
    "matrix": "Typed",
}

# Headings to the right of the shares. Only a computed rule has the last.
PAYS = "Pays"
BY_THE_RULE = "Share by the rule"

# A mixture's part names its own list of amounts in the column “List”.
MIXTURE = "Mixture"
