"""The calls. An option that is None keeps the library's default."""
from collections.abc import Callable, Iterable
from typing import Any, Literal, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Floats
from ._cloud import CloudLike, Path, as_cloud, encoded, warn
from ._results import Instance, Join, PlacedScan, Problem, Progress, Result, RunnerUp, ScanSetResult

Search = Literal["global", "when_lost", "local"]
Effort = Literal["fast", "standard", "thorough"]
Callback = Callable[[Progress], Optional[bool]]


def _reporting_to(progress: Optional[Callback]) -> Optional[Callable[[dict[str, Any]], bool]]:
    if progress is None:
        return None
    if not callable(progress):
        raise ValueError(f"progress is {progress!r}, but must be a function")
    callback = progress

    def report(state: dict[str, Any]) -> bool:
        answer = callback(Progress(**state))
        return answer is None or bool(answer)
    return report


def _labels(report: Optional[Path], names: Optional[Iterable[object]], usual: list[str]) -> list[bytes]:
    """The clouds' names in the report, if one is asked for. Refuses a file that cannot be written."""
    if report is None:
        return []
    _core.check_folder(encoded(report))
    labels = usual if names is None else [str(name) for name in _arrays.items(names, "names")]
    if len(labels) != len(usual):
        raise ValueError(f"there are {len(labels)} names for {len(usual)} clouds")
    return [label.encode("utf-8", "replace") for label in labels]


def _save(report: Optional[Path], page: bytes) -> None:
    if report is not None:
        _core.save(encoded(report), page)


def align(source: CloudLike, target: CloudLike, model: str = "rigid3d", *,
          guess: Optional[ArrayLike] = None, search: Optional[Search] = None, max_rotation: Optional[float] = None,
          max_translation: Optional[float] = None, max_origin_translation: Optional[float] = None,
          min_scale: Optional[float] = None, max_scale: Optional[float] = None, allow_mirror: bool = False,
          instances: Union[int, Literal["all"], None] = None, pairs: Optional[ArrayLike] = None,
          matches: Optional[int] = None, overlap: Optional[float] = None, noise: Optional[float] = None,
          source_colours: Optional[ArrayLike] = None, target_colours: Optional[ArrayLike] = None,
          ignore_colours: bool = False, min_confidence: Optional[float] = None, distances: bool = False,
          max_iterations: Optional[int] = None, max_distance: Optional[float] = None, reciprocal: bool = False,
          certify: bool = False, gap: Optional[float] = None, within: Optional[float] = None,
          solver: Optional[Literal["standard", "published", "concave", "inner"]] = None,
          epsilon: Optional[float] = None, max_facets: Optional[int] = None,
          assignment: Optional[Literal["shortest_paths", "lemon"]] = None, effort: Optional[Effort] = None,
          threads: Optional[int] = None, time_limit: Optional[float] = None,
          progress: Optional[Callback] = None, evaluate: bool = False, report: Optional[Path] = None,
          names: Optional[Iterable[object]] = None) -> Result:
    """Finds the transformation that takes `source` onto `target`, from any starting pose.

    No option is needed; docs/options.md explains each. Other threads run meanwhile, and Ctrl-C ends it.

    Args:
        source, target: Arrays of N x 3 or N x 2, of any float type and layout; a Cloud or a Mesh; or those of
            Open3D or trimesh.
        model: rigid3d, similarity3d, yaw3d, yawscale3d, scale3d, affine3d, rigid2d, similarity2d or affine2d.
        guess: A 4 x 4 pose that wins unless another is clearly better. The identity counts too, if it is given.
        search: "local" stays near the guess, and "when_lost" looks further only if that fit does not convince.
        max_rotation, max_translation, max_origin_translation: Limits about the guess. Angles are in radians.
        instances: Finds up to so many copies of the smaller cloud in the larger, or "all".
        pairs: Rows of a source and a target index, as from descriptors. Nearly all may be wrong.
        source_colours, target_colours: For arrays: N x 3 colours or N intensities.
        min_confidence: The least confidence of a converged result.
        distances: Reports each source point's distance from the target.
        max_iterations, max_distance, reciprocal: Govern the final refinement only.
        certify: Searches until the optimum is proved. Set a `time_limit`, in seconds, with it.
        progress: Is called now and then, on another thread. If it returns False, the best answer so far stands.
        evaluate: Scores `guess` and leaves it as it is; see evaluate().
        report, names: An HTML file to write, and what it calls the two clouds.

    Returns:
        The pose and the verdict on it. A pose that is not trusted is no error: see `converged`.

    Raises:
        ValueError: A cloud or an option is unusable. The message names the cause.
    """
    options = dict(locals())
    clouds = as_cloud(source, "source", source_colours), as_cloud(target, "target", target_colours)
    if evaluate and guess is None:
        raise ValueError("evaluate is set, but there is no guess to score")
    if guess is not None:
        options["guess"] = _arrays.matrix(guess, "guess")
    if pairs is not None:
        rows = _arrays.numbers(pairs, "pairs", "iu")
        if rows.ndim != 2 or rows.shape[1] != 2:
            raise ValueError(f"pairs has the shape {rows.shape}, but must be K x 2")
        if any(cloud._core.mesh_points() != 0 and cloud.faces is not None for cloud in clouds):
            raise ValueError("pairs names a mesh's vertices, so it needs mesh_points=0")
        options["pairs"] = np.column_stack([_arrays.indices(column, "pairs", len(cloud))
                                            for column, cloud in zip(rows.T, clouds)])
    warn(clouds[0]._core.compare_units(clouds[1]._core), "the source: ")
    found = _core.align(clouds[0]._core, clouds[1]._core, options, _reporting_to(progress),
                        _labels(report, names, ["source", "target"]))
    _save(report, found.pop("page"))
    found.update(runners_up=[RunnerUp(**rival) for rival in found["runners_up"]], problem=Problem(**found["problem"]),
                 instances=[Instance(**copy) for copy in found["instances"]])
    return Result(**found)


def evaluate(source: CloudLike, target: CloudLike, pose: ArrayLike, model: str = "rigid3d", **options: Any) -> Result:
    """Scores a 4 x 4 pose without moving it. The options are those of align().

    Returns:
        The figures of exactly this pose. It is `converged` only if it is in the right place, and within the noise of
        our own fit. `correction` says how far that would move it, and `better_transformation` is a pose elsewhere.
    """
    return align(source, target, model, guess=_arrays.matrix(pose, "pose"), evaluate=True, **options)


def restate(information: ArrayLike, pose: ArrayLike, convention: Literal["g2o", "gtsam", "open3d", "ros"]) -> Floats:
    """A result's `information`, for its `transformation`, as that library's pose graph takes it.

    For ROS it is the covariance of a PoseWithCovariance. docs/results.md has each convention.
    """
    conventions = ["g2o", "gtsam", "open3d", "ros"]
    if convention not in conventions:
        raise ValueError(f"convention is {convention!r}, but must be one of {conventions}")
    matrix = _arrays.numbers(information, "information").astype(np.float64)
    if matrix.shape != (6, 6) or not np.isfinite(matrix).all():
        raise ValueError(f"information has the shape {matrix.shape}, but must be 6 x 6 and finite")
    return _core.restate(matrix, _arrays.matrix(pose, "pose"), conventions.index(convention))


def align_all(scans: Iterable[CloudLike], model: str = "rigid3d", *,
              guesses: Optional[Iterable[Optional[ArrayLike]]] = None, search: Optional[Search] = None,
              max_rotation: Optional[float] = None, max_translation: Optional[float] = None,
              max_origin_translation: Optional[float] = None, noise: Optional[float] = None,
              ignore_colours: bool = False, min_confidence: Optional[float] = None, effort: Optional[Effort] = None,
              threads: Optional[int] = None, time_limit: Optional[float] = None,
              progress: Optional[Callback] = None, distances: bool = False, evaluate: bool = False,
              report: Optional[Path] = None, names: Optional[Iterable[object]] = None) -> ScanSetResult:
    """Places scans that come in any order and any pose. Those that do not belong together stay in separate groups.

    Args:
        scans: Arrays, clouds or meshes. One without usable points is a group of its own.
        model: rigid3d, yaw3d or rigid2d.
        guesses: For each scan, None or its 4 x 4 pose in any one frame.
        evaluate: Audits those poses, and leaves them as they are.
        distances: Reports each point's distance from the other scans. The other options are as in align().

    Raises:
        ValueError: An option is unusable, or a scan has the wrong type or shape.
    """
    options = dict(locals())
    clouds = [as_cloud(scan, f"scan {k}")._core for k, scan in enumerate(_arrays.items(scans, "scans"))]
    given = [None] * len(clouds) if guesses is None else guesses
    poses = [None if guess is None else _arrays.matrix(guess, f"guess {k}")
             for k, guess in enumerate(_arrays.items(given, "guesses"))]
    if len(poses) != len(clouds):
        raise ValueError(f"there are {len(poses)} guesses for {len(clouds)} scans")
    for k, cloud in enumerate(clouds):
        warn(cloud.compare_units(clouds[0]), f"scan {k}: ")
    found = _core.align_all(clouds, poses, options, _reporting_to(progress),
                            _labels(report, names, [f"scans[{k}]" for k in range(len(clouds))]))
    _save(report, found.pop("page"))
    found.update(scans=[PlacedScan(**scan) for scan in found["scans"]], joins=[Join(**join) for join in found["joins"]])
    return ScanSetResult(**found)
