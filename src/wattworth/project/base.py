"""What every kind of project has: a name, a currency, and inputs that dotted keys read and change."""

import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import PrivateAttr

from wattworth.errors import InputError
from wattworth.project.distribution import Distribution
from wattworth.project.schema.inputs import Currency, Input, Text
from wattworth.project.schema.keys import assign, flatten, locate, make_room, to_data
from wattworth.project.schema.table import Table, layout, tables
from wattworth.project.schema.validation import validate

FORMAT = 1


class _Format(Input):
    def parse(self, value: Any) -> int:
        if value != FORMAT or isinstance(value, bool):
            raise ValueError(f"is not one that this release reads. Write {FORMAT}, or upgrade Wattworth.")
        return FORMAT

    def json_schema(self) -> dict[str, Any]:
        return {"const": FORMAT}


class Project(Table):
    """A checked, frozen project file. `wattworth.load` makes one, and `replace` a changed copy."""

    format: Annotated[int, _Format("File format", help="The version of this layout.")] = FORMAT
    name: Annotated[str, Text("Name")]
    currency: Annotated[str, Currency("Currency", help="Of every amount, such as EUR. Nothing is converted.")]

    if TYPE_CHECKING:  # each kind of project declares it, as its last table
        uncertainty: Mapping[str, Distribution]

    _source: Path | None = PrivateAttr(default=None)
    _folder: Path = PrivateAttr(default_factory=Path.cwd)

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """Return a checked copy with some inputs changed.

        Parameters
        ----------
        changes : mapping
            New values under dotted keys, in the units of the project file, such as
            ``{"market.price_per_mwh": 80}``. None removes a key or a table.

        Returns
        -------
        Project
            A project of the same kind. This one is unchanged.

        Raises
        ------
        InputError
            With every unknown key, bad value and broken rule.
        """
        return revise(self, changes)

    def get(self, key: str) -> Any:
        """Return the value of one input, or a table.

        Parameters
        ----------
        key : str
            A dotted key, such as ``"finance.discount_rate"``.

        Returns
        -------
        object
            The user's value, else the default, else None. Rates and shares are fractions.

        Raises
        ------
        InputError
            If this kind of project has no such key.
        """
        value: Any = self
        for name in locate(type(self), key).path:
            value = value.get(name) if isinstance(value, Mapping) else getattr(value, name, None)
        return value

    def to_dict(self, *, defaults: bool = False) -> dict[str, Any]:
        """Return the inputs in the shape of the project file.

        Parameters
        ----------
        defaults : bool, default False
            Whether to add the defaults of the keys that were left out.

        Returns
        -------
        dict
            Nested dictionaries and lists. Data paths inside the project's folder are relative to it.
        """
        data: dict[str, Any] = to_data(self, defaults=defaults)
        for key, value in list(flatten(data)):
            if isinstance(value, Path):
                with contextlib.suppress(ValueError):
                    value = value.relative_to(self._folder)
                assign(data, locate(type(self), key).path, value.as_posix())
        return data

    def data_files(self) -> tuple[Path, ...]:
        """Return the data that the project names.

        Returns
        -------
        tuple of pathlib.Path
            Each file, folder or glob once. Folders and globs are not expanded.
        """
        return tuple(dict.fromkeys(self._paths()))

    def input_files(self) -> tuple[Path, ...]:
        """Return all that the project is read from.

        Returns
        -------
        tuple of pathlib.Path
            The project file, if there is one, and then `data_files`.
        """
        return (*([self._source] if self._source else []), *self.data_files())

    def _paths(self) -> Iterator[Path]:
        for _, table in tables(self):
            yield from (value for value in table.__dict__.values() if isinstance(value, Path))


P = TypeVar("P", bound=Project)


def build_as(
    kind: type[P],
    data: dict[str, Any],
    changes: Mapping[str, Any],
    *,
    folder: Path,
    source: Path | None,
    rules: bool = True,
) -> P:
    """Check `data`, with `changes` put into it, as one kind of project."""
    problems: list[str] = []
    for key, value in changes.items():
        try:
            path = locate(kind, key).path
            make_room(data, kind, path)
            assign(data, path, value)
        except InputError as error:
            problems.extend(error.problems)
    try:
        project = validate(kind, data, folder, rules=rules)
    except InputError as error:
        problems.extend(error.problems)
    if problems:
        raise InputError(*(f"{source.name}: {text}" if source else text for text in problems))
    project._source, project._folder = source, folder
    return project


def revise(project: P, changes: Mapping[str, Any], *, rules: bool = True) -> P:
    """Rebuild a project with changes. A batch leaves the `rules` until its arrays are in.

    A table that no change reaches is kept as it is, since its values have been checked.
    """
    kind, reached = type(project), set()
    for key in changes:
        with contextlib.suppress(InputError):  # `build_as` reports it, beside the other problems
            reached.add(locate(kind, key).path[0])
    given = {name: getattr(project, name) for name in project.given(*layout(kind))}
    data = {name: to_data(value) if name in reached else value for name, value in given.items()}
    return build_as(kind, data, changes, folder=project._folder, source=project._source, rules=rules)


def source_of(project: Project) -> Path | None:
    """Return the file that the project was read from, if any."""
    return project._source


def folder_of(project: Project) -> Path:
    """Return the folder to which the project's data paths are relative."""
    return project._folder


def at_home_in(project: P, folder: Path) -> P:
    """Return a copy whose data paths are written relative to another folder."""
    moved = project.model_copy()
    moved._folder = folder
    return moved
