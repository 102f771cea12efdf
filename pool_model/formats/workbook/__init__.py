"""The workbook: a scenario and its results as spreadsheet sheets, which open again."""
