"""Fit coordinate transformations, with an honest account of their accuracy, and move data through them.

Coordinates in arrays have east or longitude first, whatever the order of a system's own axes.

>>> import geodatum
>>> to_utm = geodatum.Transformer("wgs84", "EPSG:32637")
>>> to_utm.transform(39.0, 0.0)
(500000.0, 0.0)
"""

from ._core import __version__
from ._diagnostics import Diagnostic, GeodatumError, GeodatumWarning
from ._files import Moved, convert
from ._fit import Fit, Parameter, Verdict, calibrate, define, fit, load
from ._sums import PairSums
from ._transformer import Shift, Transformer

__all__ = [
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
    "calibrate",
    "convert",
    "define",
    "fit",
    "load",
]
