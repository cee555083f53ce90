"""The peers' side of the speed benchmark, run in their own environment: peer_jobs.py JOB FILE.

A job that times a step within its process prints the seconds as JSON on its last line.
"""

import json
import sys
import time
from statistics import median

import numpy as np


def timed(step, repeats):
    seconds = []
    for index in range(repeats):
        start = time.perf_counter()
        step(index)
        seconds.append(time.perf_counter() - start)
    print("\n" + json.dumps({"seconds": median(seconds)}))


def read_reflectivity(path):
    import pyart

    return pyart.io.read_nexrad_archive(path, include_fields=["reflectivity"])


def mesh(path):
    from pyhail import mesh_ppi

    radar = read_reflectivity(path)
    # pyhail wants each elevation once.
    _, first = np.unique(radar.fixed_angle["data"].round(1), return_index=True)
    mesh_ppi.pyart(radar.extract_sweeps(first), "reflectivity", [4000, 7000], mesh_method="witt1998")


def cappi(path, repeats=1):
    from pycwr.io import read_auto

    radar, axis = read_auto(path), np.arange(-230e3, 230.1e3, 1e3)
    timed(lambda index: radar.add_product_CAPPI_xy(axis, axis, 7000 + 100 * index), repeats)


def heights(path):
    cappi(path, repeats=7)


def plot(path):
    import matplotlib

    matplotlib.use("agg")
    import pyart
    from matplotlib import pyplot

    display, figure = pyart.graph.RadarDisplay(read_reflectivity(path)), pyplot.figure(figsize=(10, 10), dpi=100)

    def draw(index):
        figure.clear()
        display.plot_ppi("reflectivity", 2 * (index % 3), fig=figure, ax=figure.add_subplot())
        figure.canvas.draw()

    timed(draw, 5)


def columns(path):
    import cinrad

    volume = cinrad.io.StandardData(path)

    def make(_):
        tilts = list(volume.iter_tilt(230, "REF"))
        for product in (cinrad.calc.quick_vil, cinrad.calc.quick_et, cinrad.calc.quick_cr):
            product(tilts)

    timed(make, 1)


if __name__ == "__main__":
    {job.__name__: job for job in (mesh, cappi, heights, plot, columns)}[sys.argv[1]](sys.argv[2])
