"""What alignments return: plain data that prints readably and can be pickled. docs/results.md has the details."""
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class RunnerUp:
    """Another local minimum, not refined. `relative_score` is its support in the data over the winner's."""

    transformation: Floats
    relative_score: float


@dataclass(frozen=True, eq=False)
class Instance:
    """One copy of a part in a scene. `visible_share` is how much of it the scene shows; the rest is as in Result."""

    transformation: Floats
    confidence: float
    visible_share: float
    ambiguous: bool
    rmse: float
    information: Floats = field(repr=False)


@dataclass(frozen=True)
class Problem:
    """The problem of which a result's energy, lower bound and certificate speak."""

    source_size: int
    target_size: int
    matches: int
    sampled: bool
    within: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer of align(). Lengths are in the target's units.

    Attributes:
        transformation: 4 x 4, from the source to the target: the best pose found, converged or not.
        converged: Whether the pose can be trusted. If not, `message` says why.
        confidence: The estimated probability that it is right, up to a symmetry or a free direction.
        ambiguous: Another pose fits about as well, or `free_directions` is above 0.
        instances: The copies that were found, surest first, if they were asked for.
        overlap: The share of the source that has a counterpart.
        noise: The standard deviation of an inlier's distance from the other cloud.
        information: The 6 x 6 inverse covariance of (x, y, z, rx, ry, rz).
        matches: Rows of a source and a target index. A mesh's are those of its sample.
        distances, inliers: For each point of the source, if they were asked for.
        certified: The pose is proved to be the optimum of `problem`.
    """

    transformation: Floats
    converged: bool
    confidence: float
    message: str
    ambiguous: bool
    free_directions: int
    runners_up: list[RunnerUp]
    instances: list[Instance]
    mirrored: bool
    overlap: float
    rmse: float
    noise: float
    source_noise: float
    target_noise: float
    used_colours: bool
    information: Floats
    matches: Indices
    iterations: int
    distances: Floats
    inliers: NDArray[np.bool_]
    energy: float
    lower_bound: float
    certified: bool
    problem: Problem
    stop_reason: str
    seconds: float
    stage_seconds: dict[str, float]

    def __repr__(self) -> str:
        remarks = [name for name in ("ambiguous", "mirrored", "certified") if getattr(self, name)]
        remarks += [f"{len(self.instances)} instances"] if self.instances else []
        verdict = ", ".join(["converged", *remarks]) if self.converged else f"not converged ({self.message})"
        return (f"<pcl_ia.Result: {verdict}, in {self.seconds:.3g} s\n"
                f" confidence {self.confidence:.3g}, overlap {self.overlap:.0%}, rmse {self.rmse:.3g}, transformation\n"
                f" {np.array2string(self.transformation, precision=6, suppress_small=True, prefix=' ')}>")


@dataclass(frozen=True, eq=False)
class PlacedScan:
    """A scan's pose in the frame of its group's first scan. `message` says why it is alone, if it is."""

    transformation: Floats
    group: int
    message: str


@dataclass(frozen=True, eq=False)
class Join:
    """An alignment of two scans, by their positions in the list, that the rest of their group bears out."""

    source: int
    target: int
    transformation: Floats
    confidence: float
    overlap: float
    information: Floats = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class ScanSetResult:
    """The answer of align_all(). `scans` are in the order given, and `alignments` counts the pairwise calls."""

    scans: list[PlacedScan]
    joins: list[Join]
    groups: int
    stop_reason: str
    seconds: float
    alignments: int

    def __repr__(self) -> str:
        return (f"<pcl_ia.ScanSetResult: {len(self.scans)} scans in {self.groups} group(s), with {len(self.joins)} "
                f"joins, in {self.seconds:.3g} s>")


@dataclass(frozen=True, eq=False)
class Progress:
    """The state of a running call: the best pose so far, or in align_all() each scan's pose and group."""

    stage: str
    seconds: float
    transformation: Floats
    energy: float
    lower_bound: float
    scan_poses: list[Floats]
    scan_groups: list[int]
