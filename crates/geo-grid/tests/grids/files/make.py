"""Writes the synthetic grids in this folder with numpy and GDAL, and PROJ's answers to proj.txt.

Run it here. It needs pyproj 3.7 and gdal_translate.
"""

import json
import struct
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import Transformer

Array = NDArray[np.float64]
TILES = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"
RNG = np.random.default_rng(15)
LINES = ["# file, point, and PROJ's result; inf where it has none. Written by make.py."]


def rough(rows: int, columns: int, mean: float, spread: float) -> Array:
    return np.round((mean + spread * RNG.uniform(-1, 1, (rows, columns))) * 64) / 64


def answers(
    name: str,
    operation: str,
    box: tuple[float, ...],
    extra: tuple[tuple[float, float], ...] = (),
) -> None:
    places = [*RNG.uniform(box[:2], box[2:], (16, 2)).round(4), *extra]
    step = f"+proj={operation}={Path(name).resolve()}"
    for x, y in places:
        point = (
            x if name.endswith("json") or x <= 180 else round(x - 360, 4),
            y,
            100.0,
        )
        if operation.startswith("xyz"):
            point = tuple(
                np.round(
                    Transformer.from_pipeline("+proj=cart +ellps=GRS80").transform(*point),
                    3,
                )
            )
        result = Transformer.from_pipeline(step).transform(*point)
        LINES.append(" ".join([name, *(repr(float(value)) for value in (*point, *result))]))


def tiff(
    name: str,
    first: tuple[float, float],
    step: float,
    bands: dict[str, Array],
    items: str,
    options: str,
) -> None:
    """`first` is the north-western node."""
    with tempfile.TemporaryDirectory() as folder:
        rows, columns = next(iter(bands.values())).shape
        xml = f"""<VRTDataset rasterXSize="{columns}" rasterYSize="{rows}"><SRS>EPSG:4258</SRS>
            <GeoTransform>{first[0] - step / 2},{step},0,{first[1] + step / 2},0,{-step}</GeoTransform>"""
        for index, (description, values) in enumerate(bands.items(), 1):
            values.astype("<f4").tofile(f"{folder}/{index}")
            xml += f"""<VRTRasterBand dataType="Float32" band="{index}" subClass="VRTRawRasterBand">
                <Description>{description}</Description><SourceFilename>{folder}/{index}</SourceFilename></VRTRasterBand>"""
        Path(folder, "grid.vrt").write_text(xml + "</VRTDataset>")
        flags = [word for item in items.split() for word in ("-mo", item)] + options.split()
        subprocess.run(["gdal_translate", "-q", *flags, f"{folder}/grid.vrt", name], check=True)


def gtx(name: str, west: float, south: float, step: float, values: Array) -> None:
    Path(name).write_bytes(
        struct.pack(">4d2i", south, west, step, step, *values.shape) + values.astype(">f4").tobytes()
    )


def record(key: str, value: object) -> bytes:
    if isinstance(value, str):
        return f"{key:8}{value:8}".encode()
    return f"{key:8}".encode() + struct.pack(">i4x" if isinstance(value, int) else ">d", value)


def sub_grid(name: str, parent: str, west: float, south: float, step: float, side: int) -> bytes:
    span = step * (side - 1)
    seconds = [3600.0 * value for value in (south, south + span, -west - span, -west, step, step)]
    keys = [
        "SUB_NAME",
        "PARENT",
        "CREATED",
        "UPDATED",
        "S_LAT",
        "N_LAT",
        "E_LONG",
        "W_LONG",
        "LAT_INC",
        "LONG_INC",
        "GS_COUNT",
    ]
    nodes = np.dstack([rough(side, side, mean, 0.2) for mean in (-4, 3, 1, 1)])
    return b"".join(map(record, keys, [name, parent, "", "", *seconds, side * side])) + nodes.astype(">f4").tobytes()


keys = [
    "NUM_OREC",
    "NUM_SREC",
    "NUM_FILE",
    "GS_TYPE",
    "VERSION",
    "DATUM_F",
    "DATUM_T",
    "MAJOR_F",
    "MINOR_F",
    "MAJOR_T",
    "MINOR_T",
]
head = b"".join(
    map(
        record,
        keys,
        [
            11,
            11,
            4,
            "SECONDS",
            "",
            "OLD",
            "NEW",
            6378388.0,
            6356911.946,
            6378137.0,
            6356752.314,
        ],
    )
)
parts = [
    ("TOP", "NONE", 6, 50, 1, 4),
    ("ISLE", "NONE", 10, 50, 1, 2),
    ("FINE", "TOP", 7, 51, 0.5, 5),
    ("FINEST", "FINE", 7, 51, 0.25, 4),
]
Path("nested.gsb").write_bytes(head + b"".join(sub_grid(*part) for part in parts))
answers(
    "nested.gsb",
    "hgridshift +grids",
    (6, 50, 9, 53),
    ((7.3, 51.4), (10.5, 50.5), (9.5, 50.5), (6, 50), (11, 51)),
)

shifts = {
    "latitude_offset": rough(20, 21, -4, 0.2),
    "longitude_offset": rough(20, 21, 3, 0.2),
}
for name, options in {
    "tiles-apart.tif": f"{TILES} -co INTERLEAVE=BAND -co COMPRESS=DEFLATE -co PREDICTOR=3",
    "strips-lzw.tif": "-co BLOCKYSIZE=7 -co COMPRESS=LZW -co ENDIANNESS=BIG",
}.items():
    tiff(
        name,
        (171, -35),
        0.5,
        shifts,
        "TYPE=HORIZONTAL_OFFSET AREA_OR_POINT=Point",
        options,
    )
    answers(
        name,
        "hgridshift +grids",
        (171, -44.5, 181, -35),
        ((180.7, -44.3), (172, -44.3), (179.9999, -40), (170, -40)),
    )

stored = rough(9, 10, 4000, 500).round()
stored[2:4, 3:6] = -32768
options = "-ot Int16 -a_scale 0.01 -a_offset 5 -a_nodata -32768 -co BIGTIFF=YES -co ENDIANNESS=BIG -co BLOCKYSIZE=4"
tiff(
    "scaled.tif",
    (8, 62),
    0.25,
    {"geoid_undulation": stored},
    "TYPE=VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL",
    options,
)
answers(
    "scaled.tif",
    "vgridshift +grids",
    (8, 60, 10.25, 62),
    ((8.9, 61.4), (8.7, 61.4), (8.6, 61.6), (8.9, 61.2)),
)

gtx("world.gtx", 0, -90, 30, rough(7, 12, 0, 60))
answers(
    "world.gtx",
    "vgridshift +grids",
    (-180, -90, 180, 90),
    ((-10, 5), (180, 0), (-180, 0), (20, 90), (-15, -90)),
)
holes = rough(5, 6, 10, 2)
holes[1:3, 1:3], holes[4, 5] = -88.8888, -32768
gtx("holes.gtx", 179, 54, 0.5, holes)
answers(
    "holes.gtx",
    "vgridshift +grids",
    (179, 54, 181.5, 56),
    ((179.7, 54.7), (179.3, 54.7), (181.4, 55.9), (178, 55)),
)

bands = {name: rough(6, 7, 0.5, 0.05) for name in ("latitude_offset", "longitude_offset", "ellipsoidal_height_offset")}
tiff(
    "biquadratic.tif",
    (-96, 37),
    0.25,
    bands,
    "TYPE=GEOGRAPHIC_3D_OFFSET interpolation_method=biquadratic",
    "",
)
answers(
    "biquadratic.tif",
    "gridshift +grids",
    (-96, 35.75, -94.5, 37),
    ((-95.99, 36.99), (-94.51, 35.76)),
)

bands = {f"{axis}_translation": rough(5, 5, mean, 0.3) for axis, mean in zip("xyz", (-168, -60, 320), strict=True)}
tiff("translation.tif", (4, 45), 0.25, bands, "TYPE=GEOCENTRIC_TRANSLATION", "")
answers(
    "translation.tif",
    "xyzgridshift +grid_ref=output_crs +ellps=GRS80 +grids",
    (4.01, 44.01, 4.99, 44.99),
    ((3, 44.5),),
)

sources = np.array([[0, 0], [900, 100], [1000, 1000], [100, 800], [450, 500]]) + [
    3.2e6,
    6.7e6,
]
vertices = np.column_stack([sources, sources + [-3e6, -2800] + rough(5, 2, 0, 2), rough(5, 2, 20, 1)])
for fallback in ("none", "nearest_side", "nearest_centroid"):
    name = f"{fallback}.json"
    document = {
        "file_type": "triangulation_file",
        "format_version": "1.1",
        "fallback_strategy": fallback,
        "transformed_components": ["horizontal", "vertical"],
        "vertices_columns": [
            "source_x",
            "source_y",
            "target_x",
            "target_y",
            "source_z",
            "target_z",
        ],
        "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
        "vertices": vertices.tolist(),
        "triangles": [[0, 1, 4], [1, 2, 4], [4, 3, 2], [3, 0, 4]],
    }
    Path(name).write_text(json.dumps(document) + "\n")
    answers(
        name,
        "tinshift +file",
        (3199950, 6699950, 3201050, 6701050),
        (tuple(sources[1]),),
    )

# The finer grid has no name and no descriptions, so it is placed by its extent and read like the first.
for first, step, names, options in [
    ((6, 53), 1.0, ("longitude_offset", "latitude_offset"), ""),
    ((7, 52), 0.25, ("", " "), "-co APPEND_SUBDATASET=YES"),
]:
    bands = {name: rough(5, 5, mean, 0.2) for name, mean in zip(names, (3, -4), strict=True)}
    tiff("nested.tif", first, step, bands, "TYPE=HORIZONTAL_OFFSET", options)
answers("nested.tif", "hgridshift +grids", (6.5, 50.5, 8.5, 52.5))

Path("proj.txt").write_text("\n".join(LINES) + "\n")
