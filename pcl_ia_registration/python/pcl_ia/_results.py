"""What alignments return: plain data that prints readably and can be pickled. docs/results.md has the details."""
from dataclasses import dataclass, field
from html import escape
from math import nan
from typing import Optional

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Indices


def _table(verdict: str, figures: dict[str, str]) -> str:
    """For a notebook."""
    rows = "".join(f"<tr><th>{name}</th><td>{escape(value)}</td></tr>" for name, value in figures.items())
    return f"<table><caption><b>{escape(verdict)}</b></caption>{rows}</table>"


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
        converged: Whether the pose can be trusted. If not, `reason` and `message` say why.
        confidence: The estimated probability that it is right, up to a symmetry or a free direction.
        ambiguous: Another pose fits about as well, or `free_directions` is above 0.
        instances: The copies that were found, surest first, if they were asked for.
        overlap: The share of the source that has a counterpart.
        surface_rmse: The root mean square distance of the inliers from the other cloud's surface.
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
    # The defaults are for results that were pickled without these.
    reason: str = "unknown"
    unit_factor: float = 1.0
    disputed_place: Optional[Floats] = None
    surface_rmse: float = nan
    uncertainty: float = nan
    fitted_transformation: Optional[Floats] = None
    correction: float = 0.0
    better_transformation: Optional[Floats] = None

    def _verdict(self) -> str:
        remarks = [name for name in ("ambiguous", "mirrored", "certified") if getattr(self, name)]
        remarks += [f"{len(self.instances)} instances"] if self.instances else []
        return ", ".join(["converged", *remarks]) if self.converged else f"not converged ({self.message})"

    def _repr_html_(self) -> str:
        figures = {"distance to the surface": f"{self.surface_rmse:.3g}", "overlap": f"{self.overlap:.0%}",
                   "uncertainty": f"{self.uncertainty:.2g}", "confidence": f"{self.confidence:.3g}",
                   **({"correction": f"{self.correction:.3g}"} if self.correction else {}),
                   **({} if self.converged else {"reason": self.reason}), "seconds": f"{self.seconds:.3g}"}
        matrix = np.array2string(self.transformation, precision=6, suppress_small=True)
        return _table(self._verdict(), figures) + f"<pre>{matrix}</pre>"

    def __repr__(self) -> str:
        return (f"<pcl_ia.Result: {self._verdict()}, in {self.seconds:.3g} s\n"
                f" distance to the surface {self.surface_rmse:.3g}, confidence {self.confidence:.3g}, "
                f"overlap {self.overlap:.0%}, rmse {self.rmse:.3g}, transformation\n"
                f" {np.array2string(self.transformation, precision=6, suppress_small=True, prefix=' ')}>")


@dataclass(frozen=True, eq=False)
class PlacedScan:
    """A scan's pose in the frame of its group's first scan. `message` says why it is alone, if it is."""

    transformation: Floats
    group: int
    message: str
    uncertainty: float = nan
    misclosure: float = nan
    suspect: bool = False
    distances: Optional[Floats] = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Join:
    """An alignment of two scans, by their positions in the list, that the rest of their group bears out."""

    source: int
    target: int
    transformation: Floats
    confidence: float
    overlap: float
    information: Floats = field(repr=False)
    surface_rmse: float = nan
    noise: float = nan
    uncertainty: float = nan
    ambiguous: bool = False
    misclosure: float = nan
    suspect: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class ScanSetResult:
    """The answer of align_all(). `scans` are in the order given, and `alignments` counts the pairwise calls."""

    scans: list[PlacedScan]
    joins: list[Join]
    groups: int
    stop_reason: str
    seconds: float
    alignments: int
    reason: str = "unknown"

    def _repr_html_(self) -> str:
        suspects = [str(k) for k, scan in enumerate(self.scans) if scan.suspect]
        return _table(f"{len(self.scans)} scans in {self.groups} group(s)",
                      {"joins": str(len(self.joins)), "suspect scans": ", ".join(suspects) or "none",
                       "worst misclosure": f"{max((join.misclosure for join in self.joins), default=nan):.3g}",
                       "seconds": f"{self.seconds:.3g}"})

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
