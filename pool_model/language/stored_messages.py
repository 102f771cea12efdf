"""The messages that end up in a pool, as its notes or its rules' names, for `retelling.py`.

Users' files hold these words, so neither they nor their translations may be reworded.
"""

# untranslated: each is extracted where it is written

from pool_model.language.messages import Message

# No longer written, but pools hold it, so the catalogues must keep it.
FORMER = (Message("Names that differ only in case or spacing count as one: {names}."),)

# A message in English. One that depends on a count is its singular and plural.
Wording = str | tuple[str, str]

RULE_NAMES = (
    *("By expected claims", "Common pot", "Equal shares", "Everyone alone", "Keep {share}"),
    *("Mean-proportional", "Within capacity", "Opened matrix", "This rule"),
    *("Alternative", "Each village alone", "Each group alone"),
    *("Lowest average risk", "Best for the worst off", "Best for the worst off, in proportion"),
    *("Least total reserve", "Safer for everyone", "From the trade-off"),
    *("Share above {amount}", "Share all of each claim", "Share {share}"),
)
# Names that are made of another rule's.
DERIVED_NAMES = ("{name} (edited)", "{name} (copy)", "{name} (not proved)", "{rule}, repaired")

# What may stand in a note's places, besides numbers, dates and users' text in quotation marks.
PHRASES: tuple[Wording, ...] = (
    ("{count} more", "{count} more"),
    "{name} ({amount}, or {share} of their total)",
    *("sheet {sheet}, row {number}", "sheet {sheet}, cell {cell}", "row {number}", "cell {cell}"),
    "{line} of {sheet}",
)
# The answers that are assumed where a table of claims leaves a question open.
ANSWERS = (
    *("{number} (a whole number)", "{number} (with decimals)"),
    *("The total of the row’s claims", "Their average", "Take each row as one claim"),
    *("Leave them out", "The name above", "Yes, count them", "No, leave them out"),
    *("The positive amounts", "The negative amounts", "From the start of the records"),
    "Two members",
)

# A note is one of these, or several with a space between.
NOTES: tuple[Wording, ...] = (
    # A fit
    (
        "The fitted claim sizes miss the largest claims, so the reserves advised are too low. With "
        "exact rates the fund needs {lighter} under the fitted sizes, but {actual} under the "
        "actual amounts, and one claim was {largest}. Fit again with the actual amounts "
        "(empirical), or enter the scheme’s ceiling on a claim."
    ),
    (
        "Bands are drawn from past claims, so bad luck counts as risk and the bands differ more "
        "than they will in future. Add the households that had no claim to the lowest band."
    ),
    "Only households that made a claim could be counted. Add those that made none.",
    (
        "The claims contradict one shape for all members ({p}): some members’ claims vary more "
        "than others’."
    ),
    "A guarantee that rests on one shape may not hold.",
    "A guarantee that rests on one shape may not hold, so try separate shapes.",
    (
        "Few claims: {members}. With under {least}, the claim rate and the mean claim are rough, "
        "and a heavy tail may go unseen."
    ),
    "One claim dominates: {members}. Check that it is right, because the mean claim rests on it.",
    (
        "No claim yet: {members}. Each is given the pool’s mean claim and at most half a claim "
        "over the time observed, since a rate of zero would mean no risk at all."
    ),
    "With the actual amounts, no future claim is larger than the largest so far.",
    (
        "Totals and averages give the mean claim, but not how claims vary or how large one can be. "
        "The claim sizes are assumed, not fitted: a few large claims would need more reserve. Fit "
        "a list of single claims if you have one."
    ),
    "No member has two claims, so the shape of claim sizes is assumed, not fitted.",
    (
        "A sum of claims hides their sizes, so the shape rests on the {count} rows that have one "
        "claim. The mean claims rest on all rows."
    ),
    (
        "Pareto fits best, but with a tail so heavy (shape {shape}) that no real reserve would be "
        "enough. To see that cautious case, choose it and then enter the scheme’s limit per claim."
    ),
    "Members with under {least} claims keep the common shape.",
    "Compare the result with that of the actual amounts.",
    (
        "The fitted tail is very heavy, so the reserves needed depend on claims larger than any "
        "seen. If the scheme has a limit per claim, enter it with the claim sizes."
    ),
    (
        "{share} of claims are for their member’s most usual amount, as with a fixed benefit or a "
        "limit. The actual amounts (empirical) may describe them better."
    ),
    # Records that drift, and an update
    (
        "Amounts rise by about {change} a year, so next year’s claims will cost more than this "
        "fit says. Fit again with the rise in prices (inflation)."
    ),
    (
        "Amounts fall by about {change} a year, and this fit takes their average. If prices fell, "
        "fit again with the change in prices (inflation)."
    ),
    (
        "The number of claims grows with time. This fit takes the average, and counts the growth "
        "as good and bad times. If the scheme grew, fit again with its households in each period "
        "(membership)."
    ),
    (
        "The number of claims falls with time. This fit takes the average, and counts the fall as "
        "good and bad times. If the scheme shrank, fit again with its households in each period "
        "(membership)."
    ),
    (
        "The end of the records has only {share} of the usual number of claims. If some have not "
        "come in yet, the claim rates are too low. Fit again with the dates on which claims came "
        "in (reported), or without the unfinished period."
    ),
    (
        "By the dates on which claims came in, about {share} of them are still to come, so the "
        "claim rates are too low. Fit again with that column (reported)."
    ),
    (
        "{count} claims are for exactly {amount}, which looks like a ceiling. If it is, fit again "
        "with it (ceiling). To type it into this pool would cut those claims twice."
    ),
    (
        "The scheme’s households are shared among the members by a guess. Give each member’s true "
        "number."
    ),
    (
        "The records are too short to show how good and bad times differ, so a swing of {swing} "
        "is assumed."
    ),
    (
        "{count} claim is above the ceiling of {amount}, and counts as paid up to it.",
        "{count} claims are above the ceiling of {amount}, and count as paid up to it.",
    ),
    (
        "The last period closed with debts of {amount}, which these reserves leave out. That money "
        "must still be found."
    ),
    "The plan now has the dues follow the new rise in prices. That must be agreed.",
    "The rise in prices has changed, but the plan’s trend in dues stays as agreed.",
    (
        "The figures of {names} were for one household, and are taken to have been for the whole "
        "group."
    ),
    "The plan has moved on by the time that has passed, so spent grants are gone.",
    "The dues have followed the plan’s trend for the time that has passed.",
    (
        "The figures of {names} are taken as exact, so the claims did not move them. To let them "
        "learn, say how far off the rates may be in the earlier pool, and update that."
    ),
    (
        "The claims of {names} are not all for their fixed benefit, which stays as it is. If the "
        "benefit has changed, type the new one."
    ),
    (
        "{count} claim is from days that the pool had learnt from, and was not added again.",
        "{count} claims are from days that the pool had learnt from, and were not added again.",
    ),
    "The claims of {names} were not added, as the pool has no member of that name.",
    # A table of claims
    (
        "Each row is taken as one claim. If it adds several up, claims are more frequent and "
        "smaller than shown."
    ),
    "In each row, {count} counts the claims and {amount} is their average.",
    "In each row, {count} counts the claims and {amount} is their total.",
    "Each row is a household, and those with no claim are counted too.",
    "The number of households is taken from {column}.",
    (
        "Claim rates rest on {column}, taken as {years} years of cover in all, with those of "
        "households that had no claim."
    ),
    "No column names the members, so all claims are of one member.",
    (
        "Lines with the same {column} are one claim, at its net amount: {lines} lines make {count} "
        "claims."
    ),
    "The amounts are multiplied by {scale}, as their heading or title says.",
    "Payments are written as negative amounts, and are read so.",
    "The sheets {names} are read as one table.",
    "Sheets that were not read: {names}.",
    (
        "The columns {names} are periods, and each filled cell is taken as one claim. If a cell "
        "adds several up, claims are more frequent and smaller than shown."
    ),
    "The columns {names} are the members, and each filled cell is a claim.",
    "The columns {names} are added up to one claim in each row.",
    "Which amount is {cell} on line {line}?",
    "Which date is {cell} on line {line}?",
    "Are the rows marked {cell}, as on line {line}, claims that were paid?",
    "Many rows have no name, as on line {line}. Whose claims are they?",
    "Many amounts are negative, as {cell} on line {line}. Which are the claims?",
    "A row may stand for several claims. What is {cell} on line {line}?",
    "Since when were {names} covered?",
    "The amounts are multiplied by {scale}.",
    "The columns {names} are the stages of a run-off triangle.",
    "Of the rows that tell of the same claims, only the latest counts.",
    "The claim rates of {names} rest on the time since their date in {column}.",
    "The claim rates of {names} rest on the time since their first claim.",
    "The claim rates of {names} rest on the time up to their date in {column}.",
    "Are {name} and {other} one member?",
    "{cell} on line {line} is written unlike the rest of its column. Check it.",
    "These names count as one: {names}.",
    "Rows marked {names} are left out.",
    "The table does not settle it, so the answer is taken as {answer}.",
    "Names that differ only in case or spacing count as one: {names}.",
    (
        "There is no claim between {first} and {last}. If a date is mistyped or records are "
        "missing, the claim rates come out too low."
    ),
    # An opened table or workbook
    "Columns that were not read: {headings}.",
    "A share is above 1, so all bare numbers were read as percentages.",
    "In the matrix, {old} was taken to mean {new}.",
    "In {place}: empty, so 1 household.",
    "In {place}: left out, as {family} claim sizes do not use {heading}.",
    "{name} is multiplied by {scale}.",
    "{name} is divided by {per}, for one household.",
    "{name} is shared among each row’s households.",
    "{name} is converted to the pool’s period, the {period}.",
    "{name} is taken as the number of households.",
    "The table has no column “Reserve”, so each starts at about one mean claim.",
    "The table has no column “Households”, so each row is 1 household.",
    "The table has no column “Claim sizes”, so they are taken as {families}.",
    (
        "The table has no settings, so the safety loading is taken as {loading}, the acceptable "
        "risk as {risk} and the period as {period}. Alone means one household."
    ),
    "The file is not UTF-8, and was read as {encoding}: check the names.",
    "The total in {place} was left out.",
    "The title in {place} was left out.",
    "Stray cells far from the table on sheet {name} were left out: {names}.",
    "The period is now {period}, as in the table.",
    "The table has no column “Shock exposure”, so there is no common shock.",
    "Typed rules for the earlier members were left out: {names}.",
    "The workbook has no rule, so it starts with the mean-proportional.",
    "The workbook has no rule, so claims are shared by expected claims.",
    "A share of {rule} was typed over: it is now your own.",
    "{rule} has no shares for {names}, who pay their own claims.",
    "{rule} has shares for {names}, no longer members: left out.",
    "{rule} has pins for {names}, who are not members: left out.",
    # Those that depend on a count
    (
        (
            "The fit may understate the risk of ruin: {count} claim reached {size} times the "
            "member’s mean claim, where it expects {expected}."
        ),
        (
            "The fit may understate the risk of ruin: {count} claims reached {size} times the "
            "member’s mean claim, where it expects {expected}."
        ),
    ),
    (
        (
            "The fit may understate the risk of ruin: {count} claim reached {size} times the "
            "member’s mean claim, where it expects none."
        ),
        (
            "The fit may understate the risk of ruin: {count} claims reached {size} times the "
            "member’s mean claim, where it expects none."
        ),
    ),
    (
        "{count} row with no name takes the name above it.",
        "{count} rows with no name take the name above them.",
    ),
    (
        "{count} negative amount belongs to no claim, and is not taken off.",
        "{count} negative amounts belong to no claim, and are not taken off.",
    ),
    (
        "{count} row could not be read, so claims may be missing: line {lines}.",
        "{count} rows could not be read, so claims may be missing: lines {lines}.",
    ),
    (
        "Counted without a readable date: {count} claim, on line {lines}.",
        "Counted without a readable date: {count} claims, on lines {lines}.",
    ),
    (
        "There is {count} more such note.",
        "There are {count} more such notes.",
    ),
)
