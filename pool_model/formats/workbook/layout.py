"""The words that the workbook's writer and reader share. They are part of the format."""

# untranslated: a workbook must open in every language

from pool_model.scenario import settings
from pool_model.scenario.setting_entry import Setting

SETTINGS = "Settings"
MEMBERS = "Members"
SHOCK = "Common shock"
MIXTURES = "Mixtures"
AMOUNTS = "Amounts"
NOTES = "Notes"
PLAN = "Plan"

NOTES_HEADING = "Notes that travel with the pool"
PLAN_HEADING = "The plan, by period"
# A workbook takes its scenario's format number, so that an older copy opens all that it can.
FORMAT_LABEL = "Workbook format"

# The labels in column A of a rule's sheet.
RULE = "Rule"
KIND = "Kind"
RETENTION = "Retention"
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


def setting_rows(version: int, sheet: str = SETTINGS) -> dict[str, Setting]:
    """The rows of the sheet Settings or Plan in a format, by key. Its reader knows no others."""
    return {
        key: own
        for key, own in settings.SETTINGS.items()
        if own.heading and own.since <= version and (own.kind == "series") == (sheet == PLAN)
    }
