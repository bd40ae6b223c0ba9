"""Fit coordinate transformations, with an honest account of their accuracy, and move data through them.

Coordinates in arrays have east or longitude first, whatever the order of a system's own axes.

>>> import geodatum
>>> to_utm = geodatum.Transformer("wgs84", "EPSG:32637")
>>> to_utm.transform(39.0, 0.0)
(500000.0, 0.0)
"""

from ._convert import convert
from ._core import __version__
from ._diagnostics import Diagnostic, GeodatumError, GeodatumWarning
from ._fit import Fit, Parameter, calibrate, define, fit, load
from ._moving import Moved
from ._networks import Block, Comparison, block, compare
from ._report import Verdict
from ._sums import PairSums
from ._transformer import Shift, Transformer

__all__ = [
    "Block",
    "Comparison",
    "Diagnostic",
    "Fit",
    "GeodatumError",
    "GeodatumWarning",
    "Moved",
    "PairSums",
    "Parameter",
    "Shift",
    "Transformer",
    "Verdict",
    "__version__",
    "block",
    "calibrate",
    "compare",
    "convert",
    "define",
    "fit",
    "load",
]
