"""Global point cloud registration: no initial guess, nothing to tune, and a verdict on the answer.

>>> result = pcl_ia.align(source, target)  # Two arrays of N x 3 or N x 2.
>>> if result.converged:
...     print(result.transformation)
"""
from ._alignment import align, align_all, evaluate, restate
from ._cloud import Cloud, Mesh, read, write
from ._core import version as __version__
from ._results import Instance, Join, PlacedScan, Problem, Progress, Result, RunnerUp, ScanSetResult

__all__ = ["Cloud", "Instance", "Join", "Mesh", "PlacedScan", "Problem", "Progress", "Result", "RunnerUp",
           "ScanSetResult", "__version__", "align", "align_all", "evaluate", "read", "restate", "write"]
