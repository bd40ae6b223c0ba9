"""Projects lines of longitude and latitude by pyproj, for the reference tables.

The arguments are a PROJ definition. Each line gets easting, northing, convergence, and the scales
along the meridian and the parallel. PROJ's own factors take Web Mercator for a map of a sphere, so
these are differences of its coordinates over lengths on the ellipsoid.
"""

import math
import sys

import pyproj

# Degrees. The rule of fourth order is good to 1e-11 at this step.
STEP = 2e-3


def slope(project: pyproj.Proj, place: complex, step: complex) -> complex:
    def at(steps: int) -> complex:
        there = place + steps * step
        return complex(*project(there.real, there.imag))

    return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * math.radians(abs(step)))


def main(definition: list[str]) -> None:
    project = pyproj.Proj(" ".join(definition))
    keys = dict(word[1:].split("=") for word in definition if "=" in word)
    a, f = float(keys["a"]), 1 / float(keys["rf"])
    e2 = f * (2 - f)
    for line in sys.stdin:
        longitude, latitude = map(float, line.split())
        place = complex(longitude, latitude)
        w = math.sqrt(1 - e2 * math.sin(math.radians(latitude)) ** 2)
        north, east = slope(project, place, STEP * 1j), slope(project, place, STEP)
        convergence = -math.degrees(math.atan2(north.real, north.imag))
        scales = (
            abs(north) * w**3 / (a * (1 - e2)),
            abs(east) * w / (a * math.cos(math.radians(latitude))),
        )
        x, y = project(longitude, latitude)
        print(f"{x:.9f} {y:.9f} {round(convergence, 10) + 0.0:.10f} {scales[0]:.12f} {scales[1]:.12f}")


if __name__ == "__main__":
    if sys.argv[1:] == ["--version"]:
        print(pyproj.proj_version_str)
    else:
        main(sys.argv[1:])
