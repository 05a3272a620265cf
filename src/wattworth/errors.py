"""The one error that a user's input can cause, and the wording shared by its messages."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class InputError(ValueError):
    """A fault in what the user gave. Each of `problems` names a place, a cause and a fix."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return "\n".join([f"{len(self.problems)} problems:", *(f"- {line}" for line in self.problems)])


def suggest(word: str, choices: Iterable[str], *, most: int = 12) -> str:
    """Return a sentence with the choice nearest to `word`, or with the first choices if none is near."""
    names = list(choices)
    folded = {name.casefold(): name for name in names}
    near = difflib.get_close_matches(word.casefold(), folded, n=1)
    near = near or [name for name in folded if word and word.casefold() in name]
    if near:
        return f'Did you mean "{folded[near[0]]}"?'
    return f"Choose from: {', '.join(names[:most])}{', ...' if len(names) > most else '.'}"


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which command installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the '{extra}' extra. In your copy of Wattworth, run: pip install \".[{extra}]\""
        ) from error
