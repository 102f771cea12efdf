"""A script that turns the workbook on standard input into plain lists on standard output.

It runs in a process of its own because the library sizes a sheet by its farthest cell, up to
gigabytes, and aborts when it cannot have the memory. That must end one read, and never the server.
It imports nothing of the project, so it starts at once.
"""

import contextlib
import datetime
import io
import marshal
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

MEMORY = 1536 * 2**20
DAMAGED, LOCKED, TOO_MANY_CELLS = 3, 4, 5
_ERROR = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"[^<>]* t="e"[^<>]*>(?:<f[^<>]*>[^<]*(?:</f>)?)?<v>([^<]{1,20})<'
)


def _plain(cell: object) -> str | float:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float) and math.isfinite(cell):
        return float(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds")
    return sys.intern(str(cell))


def _errors(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    """The sheet, row, column and text of each value such as #DIV/0! in an XLSX file.

    The library reads them as empty, and an empty Limit would silently mean that there is none.
    """
    with contextlib.suppress(KeyError, zipfile.BadZipFile):
        archive = zipfile.ZipFile(io.BytesIO(content))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.attrib["Id"]: link.attrib["Target"].rpartition("xl/")[2] for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            text = archive.read(f"xl/{parts[link]}")
            for letters, row, value in _ERROR.findall(text) if b't="e"' in text else ():
                column = sum(
                    (letter - 64) * 26**place for place, letter in enumerate(letters[::-1])
                )
                yield sheet.attrib["name"], int(row) - 1, column - 1, value.decode()


def _unpack(content: bytes, cells_left: int) -> int:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (-1, -1)
        cells_left -= (last_row + 1) * (last_column + 1)
        if cells_left < 0:
            return TOO_MANY_CELLS
        rows = [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False)]
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    by_name = {name: rows for name, _, rows in sheets}
    for name, row, column, error in _errors(content):
        with contextlib.suppress(LookupError):
            by_name[name][row][column] = error
    sys.stdout.buffer.write(marshal.dumps(sheets))
    return 0


def main() -> int:
    from python_calamine import PasswordError

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    try:
        return _unpack(sys.stdin.buffer.read(), int(sys.argv[1]))
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_MANY_CELLS
    except BaseException as error:  # A panic in the library is not an Exception.
        return TOO_MANY_CELLS if "limit exceeded" in str(error) else DAMAGED


if __name__ == "__main__":
    sys.exit(main())
