"""Notes, warnings and errors, each with its stable code."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any, NamedTuple


class Diagnostic(NamedTuple):
    """Something that a job assumed or doubts.

    `level` is "note" or "warning". `code` keeps its meaning in every release, while `message` may improve.
    """

    level: str
    code: str
    message: str


class _Coded(Exception):
    def __init__(self, message: str, code: str) -> None:
        # Both stay in `args`, from which pickle rebuilds an exception.
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


class GeodatumError(_Coded, ValueError):
    """A job was refused. The message names the cause and the remedy, and `code` names the kind.

    >>> import geodatum
    >>> try:
    ...     geodatum.Transformer("EPSG:1", "wgs84")
    ... except geodatum.GeodatumError as error:
    ...     print(error.code)
    bad-system
    """

    def __init__(self, message: str, code: str, earlier: Iterable[tuple[str, str, str]] = ()) -> None:
        super().__init__(message, code)
        # What the job doubted before it stopped often explains the error, so a traceback shows it.
        for level, _, doubt in earlier:
            if level != "note":
                self.add_note(f"{level}: {doubt}")


class GeodatumWarning(_Coded, UserWarning):
    """A result may be wrong, or less accurate than it looks. `code` names the kind."""


def tell(told: Iterable[tuple[str, str, str]], shown: dict[Any, int] | None = None) -> tuple[Diagnostic, ...]:
    """Issues the warnings among what a job told, at the line of the caller that is outside this package.

    Python would show a text once for each line, so that in a loop only the first of several doubtful jobs would look
    doubtful. Here only what is in `shown` is held back, which an object keeps for its own repeated calls.
    """
    diagnostics = tuple(Diagnostic(*entry) for entry in told)
    for diagnostic in diagnostics:
        if diagnostic.level != "note":
            caller, warning = _caller(), GeodatumWarning(diagnostic.message, diagnostic.code)
            place = caller.f_code.co_filename, caller.f_lineno, caller.f_globals.get("__name__", "<string>")
            warnings.warn_explicit(warning, GeodatumWarning, *place, registry=shown)
    return diagnostics


def _caller() -> FrameType:
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame
