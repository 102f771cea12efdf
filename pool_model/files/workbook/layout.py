"""The words that the workbook's writer and reader share. They are part of the format."""

WORKBOOK_FORMAT = 1

SETTINGS = "Settings"
MEMBERS = "Members"
SHOCK = "Common shock"
MIXTURES = "Mixtures"
AMOUNTS = "Amounts"

FORMAT_LABEL = "Workbook format"
SETTING_LABELS = {
    "title": "Title",
    "currency": "Currency",
    "period": "Period",
    "loading": "Safety loading",
    "target_risk": "Acceptable risk",
}

# The labels in column A of a rule's sheet.
RULE = "Rule"
KIND = "Kind"
CORNER = "Share paid by ↓ of a claim from →"
COVERED = "Claim paid"
PINS = "Pins: paid by"
KINDS = {"mean_proportional": "Mean-proportional", "uniform": "Equal shares", "matrix": "Typed"}

# Headings to the right of the shares. Only a computed rule has the last.
PAYS = "Pays"
BY_THE_RULE = "Share by the rule"

# A mixture's part names its own list of amounts in the column “List”.
MIXTURE = "Mixture"
