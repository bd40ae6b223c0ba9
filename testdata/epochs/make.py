"""Writes the synthetic velocity grid and deformation model of this folder, and prints what PROJ makes of them.

It needs pyproj and GDAL's `gdal_translate`.
"""

import json
import struct
import subprocess
import tempfile
from pathlib import Path

from pyproj import Transformer, datadir

HERE = Path(__file__).resolve().parent
POINT = (3_100_000.0, 1_010_000.0, 5_462_000.0)
# From 16° to 20° east, and from 61° down to 57° north.
NODES = [(east, north) for north in range(5) for east in range(5)]


def write(name: str, kind: str, bands: list[str], unit: str, size: float) -> None:
    values = [size * (1 + band + 0.3 * east - 0.2 * north * band) for band in range(3) for east, north in NODES]
    described = "".join(
        f'<VRTRasterBand dataType="Float32" band="{band + 1}" subClass="VRTRawRasterBand"><Description>{text}'
        f'</Description><UnitType>{unit}</UnitType><SourceFilename relativeToVRT="1">raw</SourceFilename>'
        f"<ImageOffset>{4 * len(NODES) * band}</ImageOffset></VRTRasterBand>"
        for band, text in enumerate(bands)
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "raw").write_bytes(struct.pack(f"<{len(values)}f", *values))
        Path(folder, "grid.vrt").write_text(
            '<VRTDataset rasterXSize="5" rasterYSize="5"><SRS>EPSG:9000</SRS><GeoTransform>15.5,1,0,61.5,0,-1'
            f'</GeoTransform><Metadata><MDI key="TYPE">{kind}</MDI></Metadata>{described}</VRTDataset>'
        )
        subprocess.run(["gdal_translate", "-q", f"{folder}/grid.vrt", HERE / name], check=True)


def day(year: int) -> str:
    return f"{year}-01-01T00:00:00Z"


write("velocities.tif", "VELOCITY", ["east_velocity", "north_velocity", "up_velocity"], "millimetres per year", 4)
write("offsets.tif", "DEFORMATION_MODEL", ["east_offset", "north_offset", "vertical_offset"], "metre", 0.01)
knots = [{"epoch": day(2008), "scale_factor": 2.0}, {"epoch": day(2014), "scale_factor": 5.0}]
relaxing = {"before_scale_factor": 0.0, "initial_scale_factor": 1.0, "final_scale_factor": 7.0}
functions: dict[str, dict[str, object]] = {
    "velocity": {"reference_epoch": day(2000)},
    "step": {"step_epoch": day(2011)},
    "reverse_step": {"step_epoch": day(2016)},
    "piecewise": {"before_first": "zero", "after_last": "constant", "model": knots},
    "exponential": {"reference_epoch": day(2011), "relaxation_constant": 2.0, **relaxing},
}
extent = {"type": "bbox", "parameters": {"bbox": [16, 57, 20, 61]}}
grid = {"type": "GeoTIFF", "interpolation_method": "bilinear", "filename": "offsets.tif"}
part = {"displacement_type": "3d", "uncertainty_type": "none", "extent": extent, "spatial_model": grid}
model = {
    "file_type": "deformation_model_master_file",
    "format_version": "1.0",
    "description": "Synthetic",
    "source_crs": "EPSG:4977",
    "target_crs": "EPSG:7912",
    "definition_crs": "EPSG:4977",
    "horizontal_offset_unit": "metre",
    "vertical_offset_unit": "metre",
    "horizontal_offset_method": "addition",
    "extent": extent,
    "time_extent": {"first": day(1990), "last": day(2050)},
    "components": [{**part, "time_function": {"type": kind, "parameters": own}} for kind, own in functions.items()],
}
(HERE / "model.json").write_text(json.dumps(model) + "\n")

datadir.append_data_dir(HERE)
print(Transformer.from_pipeline("+proj=deformation +dt=15 +grids=velocities.tif +ellps=GRS80").transform(*POINT))
for year in 2005, 2012.5, 2020:
    print(Transformer.from_pipeline("+proj=defmodel +model=model.json").transform(18.1, 59.3, 0, year))
