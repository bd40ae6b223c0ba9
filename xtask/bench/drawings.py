"""The peer of the benchmark's row on drawings: ezdxf, which applies only a matrix.

drawings.py make DRAWING COUNT   writes a synthetic site plan in Gauss-Krüger zone 7
drawings.py move DRAWING OUTPUT  prints the seconds that ezdxf takes
"""

import random
import sys
import time

from ezdxf.filemanagement import new, readfile
from ezdxf.math import Matrix44


def make(path: str, count: str) -> None:
    rng, plan = random.Random(1), new()
    space = plan.modelspace()
    plan.blocks.new("TREE").add_circle((0, 0), 2)
    for number in range(int(count) // 5):
        x, y = 7.41e6 + 2000 * rng.random(), 6.181e6 + 2000 * rng.random()
        space.add_line((x, y, 150), (x + 9, y + 4, 151))
        space.add_lwpolyline([(x + 3 * k, y + rng.random()) for k in range(6)])
        space.add_arc((x, y), 25, 10, 130)
        space.add_text(str(number)).set_placement((x, y))
        space.add_blockref("TREE", (x, y))
    plan.saveas(path)


def move(path: str, output: str) -> None:
    matrix = Matrix44.chain(Matrix44.scale(0.9996), Matrix44.z_rotate(1e-5), Matrix44.translate(-7e6, 0, 0))
    start = time.perf_counter()
    plan = readfile(path)
    for entity in plan.modelspace():
        entity.transform(matrix)
    plan.saveas(output)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    (make if sys.argv[1] == "make" else move)(*sys.argv[2:4])
