"""Times a peer on one cloud and grid. Reads a request as JSON and prints the result; see python-peers.ts."""

import json
import platform
import sys
import time

import numpy as np
import scipy
import skfmm
from scipy.ndimage import distance_transform_edt
from scipy.spatial import cKDTree


def voxelise(points, grid, dtype):
    """Zero at the node nearest to each point, and one elsewhere, with x fastest."""
    x, y, z = np.rint((points - grid["origin"]) / grid["spacing"]).astype(np.intp).T
    volume = np.ones(grid["size"][::-1], dtype)
    volume[z, y, x] = 0
    return volume


def query_tree(points, grid):
    """The true distance at every node, on all cores."""
    tree = cKDTree((points - grid["origin"]) / grid["spacing"], balanced_tree=False, compact_nodes=False)
    nodes = np.indices(grid["size"][::-1], np.float64).reshape(3, -1)[::-1].T
    return tree.query(nodes, workers=-1)[0]


# Each returns distances in voxels, so that neither pays for a spacing.
PEERS = {
    "scikit-fmm": lambda points, grid: skfmm.distance(voxelise(points, grid, np.float64), order=1),
    "SciPy": lambda points, grid: distance_transform_edt(voxelise(points, grid, bool)),
    "cKDTree": query_tree,
}


def measure(peer, path, grid, nodes, runs):
    points = np.fromfile(path).reshape(-1, 3)
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        field = PEERS[peer](points, grid)
        seconds.append(time.perf_counter() - start)
    return {"seconds": seconds, "values": (field.ravel()[nodes] * grid["spacing"][0]).tolist()}


if "--version" in sys.argv:
    print(
        f"scikit-fmm {skfmm.__version__}, SciPy {scipy.__version__}, "
        f"NumPy {np.__version__}, Python {platform.python_version()}"
    )
else:
    json.dump(measure(**json.load(sys.stdin)), sys.stdout)
