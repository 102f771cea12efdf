"""Finds the columns that could group a table's members, where there are too many."""

from pool_model.claims.table import ClaimsTable
from pool_model.support.limits import MAX_MEMBERS
from pool_model.tables.headings import naming_rank, read_heading
from pool_model.tables.sheet import cell_text, match_key


def grouping_columns(table: ClaimsTable) -> dict[int, int]:
    """Columns that could group the members, each with its number of values, likeliest first."""
    sizes, most = {}, 2 * MAX_MEMBERS
    for index, cells in table.columns.items():
        if len(set(cells[:2000])) <= most and len(values := set(cells)) <= most:
            sizes[index] = len(set(map(match_key, values)) - {""})

    def order(index: int) -> tuple[int, bool]:
        numbered = cell_text(table.columns[index][0]).isdigit()
        return -naming_rank(read_heading(table.headers[index])), numbered

    return {i: sizes[i] for i in sorted(sizes, key=order) if 1 < sizes[i] <= MAX_MEMBERS}
