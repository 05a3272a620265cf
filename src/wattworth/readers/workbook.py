"""The sheets of a workbook as rows of text, so that they are read like any other table."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import TYPE_CHECKING

from wattworth import limits
from wattworth.errors import InputError
from wattworth.readers.archives import Source
from wattworth.readers.layout import Row
from wattworth.readers.numbers import readings

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_CELL_PLACE = re.compile(rb"""\br=["']([A-Za-z]{1,7})([0-9]{1,10})["']""")


def sheets(source: Source) -> Iterator[tuple[str, list[Row]]]:
    """Yield the name and the rows of each visible sheet that holds anything."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        _check_extent(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        for sheet in book.sheets_metadata:
            if sheet.visible == SheetVisibleEnum.Visible and (rows := _rows(book, sheet.name)):
                yield sheet.name, rows
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # A fault inside the Rust reader does not derive from Exception.
        raise InputError(
            f"{source.name} cannot be opened as a workbook ({error}). Save it again as .xlsx or .csv."
        ) from None


def _rows(book: "CalamineWorkbook", name: str) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    first_line = sheet.start[0] + 1 if sheet.start else 1
    rows = ([_text(cell) for cell in cells] for cells in sheet.to_python())
    return [(line, cells) for line, cells in enumerate(rows, first_line) if "".join(cells).strip()]


def _check_extent(source: Source) -> None:
    """A sheet is loaded as a full rectangle, so one far cell in a tiny file could exhaust the memory."""
    if not source.data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        for part in archive.namelist():
            if not part.startswith("xl/worksheets/"):
                continue
            columns, rows = set(), 0
            with archive.open(part) as stream:
                while block := stream.read(1 << 22):
                    places = _CELL_PLACE.findall(block)
                    columns |= {letters.upper() for letters, _ in places}
                    rows = max(rows, max((int(row) for _, row in places), default=0))
            numbers = [sum((code - 64) * 26**i for i, code in enumerate(name[::-1])) for name in columns]
            if max(numbers, default=0) * rows > limits.WORKBOOK_CELLS:
                raise InputError(
                    f"{source.name} has a sheet that spans over {limits.WORKBOOK_CELLS:,} cells. "
                    "Delete stray cells far from the table, or save the sheet as CSV."
                )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being taken for 1234.
        return text + "0" if text[-4:-3] == "." and len(readings(text)) > 1 else text
    if isinstance(cell, datetime.datetime):
        # Times filled down a column drift by fractions of a second.
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell).lower() if isinstance(cell, bool) else str(cell).replace("\x00", "")
