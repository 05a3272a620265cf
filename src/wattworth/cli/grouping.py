"""The `--by` option of the commands that group a table's rows."""

from typing import Annotated

import typer

from wattworth.errors import InputError

By = Annotated[
    list[str] | None,
    typer.Option("--by", metavar="COLUMN...", help="Group the rows by one or more columns: --by country year."),
]
# An option takes one word, so the further words after --by arrive as arguments.
MoreBy = Annotated[list[str] | None, typer.Argument(metavar="COLUMN", hidden=True)]


def group_columns(by: list[str] | None, more: list[str] | None) -> list[str]:
    """Return the columns named after `--by`."""
    if more and not by:
        raise InputError(f'"{more[0]}" was not expected. Give one table; to group its rows, write --by COLUMN.')
    return [*(by or ()), *(more or ())]
