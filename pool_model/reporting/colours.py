"""The colours of lines, which the page, the report and the workbook share."""

# Alone, then one for each rule. They read on white, and stay apart under colour blindness.
LINES = (
    "#444b55",
    "#0b69a3",
    "#b87400",
    "#007a5a",
    "#a8508a",
    "#6e2c00",
    "#8484f2",
    "#6e8442",
    "#f25884",
)
