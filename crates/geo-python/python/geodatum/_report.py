"""What a fit, a block and a comparison all report."""

import html
import json
from typing import Any, NamedTuple

from . import _core
from ._diagnostics import Diagnostic


class Verdict(NamedTuple):
    """How far a fit can be trusted: "good", "unchecked", "doubtful" or "bad", with the reason and what to do next."""

    level: str
    text: str
    advice: str


class Result:
    """It prints as the command's text report, and shows as the page with its map in a notebook."""

    diagnostics: tuple[Diagnostic, ...]
    """The notes and warnings of the job that made it."""

    _report: _core.Report

    @property
    def sigma0(self) -> float | None:
        """In metres, or a pure number if the points had standard deviations. None without redundancy."""
        return self._report.statistics()[0]

    @property
    def dof(self) -> int:
        """The degrees of freedom."""
        return self._report.statistics()[1]

    @property
    def verdict(self) -> Verdict:
        """The judgement of positions and heights together."""
        return Verdict(*self._report.verdict())

    def to_dict(self) -> dict[str, Any]:
        """All that the command's JSON holds, each point's residuals and tests included."""
        record: dict[str, Any] = json.loads(self._report.to_json())
        return record

    def to_text(self, *, all_checks: bool = False) -> str:
        """The text report."""
        return self._report.text(bool(all_checks))

    def to_html(self, *, all_checks: bool = False) -> str:
        """The report as one page with a map, which needs no network and no scripts."""
        return self._report.html(bool(all_checks))

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles leave the notebook alone. Within quotes only two signs need escaping.
        page = self.to_html().replace("&", html.escape("&")).replace('"', html.escape('"'))
        return f'<iframe sandbox title="Report" style="width: 100%; height: 52em; border: 0" srcdoc="{page}"></iframe>'
