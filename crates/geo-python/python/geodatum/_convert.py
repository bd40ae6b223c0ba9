"""Converting files and frames, with their names and other columns."""

from typing import TYPE_CHECKING, Unpack, overload

from . import _core, _layers
from ._fit import via_fit
from ._inputs import Errors, FilePath, HasWkt, System, system
from ._moving import Moved, move
from ._options import ConvertOptions

if TYPE_CHECKING:
    from pandas import DataFrame


@overload
def convert(
    points: "FilePath | DataFrame",
    output: FilePath,
    *,
    source_crs: System | None = None,
    target_crs: System,
    **options: Unpack[ConvertOptions],
) -> Moved: ...


@overload
def convert(
    points: "DataFrame",
    *,
    source_crs: System | None = None,
    target_crs: System,
    errors: Errors = "raise",
    **options: Unpack[ConvertOptions],
) -> "DataFrame": ...


def convert(
    points: "FilePath | DataFrame",
    output: FilePath | None = None,
    *,
    source_crs: System | None = None,
    target_crs: System,
    errors: Errors = "raise",
    **options: Unpack[ConvertOptions],
) -> "Moved | DataFrame":
    """Converts a table, a point cloud or a GIS file into `output`, or a pandas frame or a GeoDataFrame into a new one.

    It is `geodatum convert`, with its flags as keywords. `source_crs` may be left out where the points name their
    system. A row of a frame that cannot be converted is an error, or with `errors="nan"` becomes NaN. The new frame's
    `attrs["diagnostics"]` tell which datum shifts were used. For arrays, use a `Transformer`.

    >>> import pandas
    >>> frame = pandas.DataFrame({"name": ["A"], "lat": [0.0], "lon": [39.0]})
    >>> convert(frame, source_crs="wgs84", target_crs=32637).to_dict("records")
    [{'name': 'A', 'e': 500000.0, 'n': 0.0}]
    """
    systems = None if source_crs is None else system(source_crs), system(target_crs)
    via, others = via_fit(options)
    moved = move(
        lambda source, path, words: _core.convert(source, path, systems, via, words), points, output, errors, others
    )
    if _layers.is_layer(moved) and isinstance(target_crs, HasWkt) and "target_geoid" not in options:
        moved.set_crs(target_crs, allow_override=True, inplace=True)
    return moved
