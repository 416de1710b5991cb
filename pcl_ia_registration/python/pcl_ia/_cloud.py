"""Clouds and meshes, and their files."""
from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _core
from ._arrays import Floats
from ._foreign import parts_of

Path = Union[str, "os.PathLike[str]"]
Faces = Union[NDArray[np.integer[Any]], Sequence[Sequence[int]]]


def warn(notes: Iterable[str], prefix: str = "") -> None:
    for note in notes:
        warnings.warn(prefix + note, stacklevel=3)


def _count(mesh_points: Optional[int]) -> Optional[int]:
    if mesh_points is not None and not (isinstance(mesh_points, (int, np.integer)) and 0 <= mesh_points < 2 ** 31):
        raise ValueError(f"mesh_points is {mesh_points!r}, but must be a whole number, and not negative")
    return mesh_points


def encoded(path: Path) -> bytes:
    if not isinstance(path, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(path):
        raise ValueError(f"path is {path!r:.60}, but must be a file's name")
    return os.fsencode(path)


def _columns(size: int, normals: Optional[ArrayLike], colours: Optional[ArrayLike],
             fields: Mapping[str, ArrayLike]) -> dict[str, NDArray[Any]]:
    """All values of the points under the names that files give them, laid out as the library reads them."""
    if not isinstance(fields, Mapping):
        raise ValueError(f"fields is of {type(fields).__name__}, but must map names to arrays")
    columns = {str(name): np.asarray(values) for name, values in fields.items()}
    for role, given, names in (("normals", normals, ["nx", "ny", "nz"]),
                               ("colours", colours, ["red", "green", "blue"])):
        if given is None:
            continue
        array = _arrays.points(given, role) if role == "normals" else _arrays.numbers(given, role)
        if role == "colours" and array.shape in ((size,), (size, 1)):
            array, names = array.reshape(size, 1), ["intensity"]
        if role == "colours" and array.shape == (size, 4):
            names = [*names, "alpha"]
        if array.shape != (size, len(names)):
            raise ValueError(f"{role} has the shape {np.shape(given)}, but must have a row for each of the {size} "
                             f"points, with {'1, 3 or 4' if role == 'colours' else 3} values")
        columns.update(zip(names, array.T))
    for name, array in columns.items():
        if array.shape[:1] != (size,) or array.ndim > (1 if array.dtype.kind == "U" else 2):
            raise ValueError(f"the field {name!r} has the shape {array.shape}, but there are {size} points")
        is_odd_float = array.dtype.kind == "f" and array.itemsize not in (4, 8)
        columns[name] = np.ascontiguousarray(array, np.float64 if is_odd_float else array.dtype.newbyteorder("<"))
    return columns


def _polygons(faces: Faces, size: int) -> tuple[list[int], list[int]]:
    """All corners, and where each face's end."""
    try:
        lengths = [len(face) for face in faces]
    except TypeError as error:
        raise ValueError("faces must have a row of vertex indices for each face") from error
    corners = faces.ravel() if isinstance(faces, np.ndarray) else [corner for face in faces for corner in face]
    return _arrays.indices(corners, "faces", size).tolist(), np.cumsum(lengths, dtype=int).tolist()


class Cloud:
    """Points with what is known of them, prepared to be aligned any number of times.

    It copies its arrays and never changes. It keeps the search structures that alignments build, so
    make one for a map or a model that is used again. Threads may share it.

    Args:
        points: N x 3 or N x 2, of any float type and layout. Rows that are not finite are skipped.
            Or a cloud or a mesh of Open3D or trimesh, which brings its own normals, colours and faces.
        normals: One for each point, turned towards the sensor.
        colours: N x 3 for red, green and blue, N x 4 with alpha, or N intensities, in any unit.
        faces: Rows of vertex indices. With them it is a mesh, and is aligned by its faces.
        origin: Where the sensor stood.
        fields: More values of the points by name, for write().
        mesh_points: How many points stand for a mesh in the search. 0 takes its vertices.

    Raises:
        ValueError: An argument has the wrong type or shape.
    """

    def __init__(self, points: ArrayLike, *, normals: Optional[ArrayLike] = None, colours: Optional[ArrayLike] = None,
                 faces: Optional[Faces] = None, origin: Optional[ArrayLike] = None,
                 fields: Optional[Mapping[str, ArrayLike]] = None, mesh_points: Optional[int] = None) -> None:
        parts = parts_of(points) or {"points": points}
        normals = parts.get("normals") if normals is None else normals
        colours = parts.get("colours") if colours is None else colours
        faces = parts.get("faces") if faces is None else faces
        rows = _arrays.points(parts["points"], "points")
        corners, ends = _polygons([] if faces is None else faces, len(rows))
        place = None if origin is None else _arrays.numbers(origin, "origin")
        if place is not None and (place.shape not in ((2,), (3,)) or not np.isfinite(place).all()):
            raise ValueError(f"origin is {origin!r}, but must be one finite point")
        self._core = _core.Cloud(rows, _columns(len(rows), normals, colours, {} if fields is None else fields),
                                 corners, ends, None if place is None else _arrays.points([place], "origin")[0],
                                 _count(mesh_points))
        warn(self._core.notes())

    @staticmethod
    def _of(core: _core.Cloud) -> Cloud:
        cloud = object.__new__(Cloud)
        cloud._core = core
        return cloud

    @property
    def points(self) -> Floats:
        """A copy, N x 3. Of a mesh, its vertices."""
        return self._core.points().copy()

    @property
    def normals(self) -> Optional[Floats]:
        """N x 3, or None."""
        normals = self._core.normals()
        return normals if len(normals) > 0 else None

    @property
    def colours(self) -> Optional[Floats]:
        """N x 3 from 0 to 1, or None. An intensity is among the fields."""
        colours = self._core.colours()
        return colours if len(colours) > 0 else None

    @property
    def colors(self) -> Optional[Floats]:
        """The same, as PCL and Open3D spell it."""
        return self.colours

    @property
    def faces(self) -> Optional[Faces]:
        """An array if all faces have as many corners, else lists; None if there are no faces."""
        corners, ends = self._core.faces()
        faces = [corners[first:end] for first, end in zip([0, *ends], ends)]
        return np.array(faces) if len({len(face) for face in faces}) == 1 else faces or None

    @property
    def origin(self) -> Optional[Floats]:
        """Where the sensor stood, if that was stated and is not (0, 0, 0)."""
        return self._core.origin()

    @property
    def fields(self) -> dict[str, NDArray[Any]]:
        """A copy of every value of the points but the coordinates, by name and in its own type."""
        return self._core.fields()

    def transformed(self, transformation: ArrayLike, target: Optional[Cloud] = None) -> Cloud:
        """A copy, moved by a 4 x 4 matrix with its normals and its origin. It takes `target`'s coordinate system."""
        if target is not None and not isinstance(target, Cloud):
            raise ValueError(f"target is of {type(target).__name__}, but must be a Cloud")
        moved = self._core.transformed(_arrays.matrix(transformation, "transformation"),
                                       None if target is None else target._core)
        warn(moved.notes())
        return Cloud._of(moved)

    def updated(self, points: ArrayLike) -> Cloud:
        """The same as Cloud(points)."""
        return Cloud(points)

    def __len__(self) -> int:
        return len(self._core.points())

    def __repr__(self) -> str:
        faces = len(self._core.faces()[1])
        items = f"{len(self)} points" + (f" and {faces} faces" if faces else "")
        return f"<pcl_ia.Cloud of {items}, fields {list(self.fields)}>"

    def __array__(self, dtype: Optional[DTypeLike] = None, copy: Optional[bool] = None) -> NDArray[Any]:
        return np.asarray(self._core.points() if copy is False else self.points, dtype)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_core": (self._core.state(), self._core.mesh_points())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _core=_core.restored(*state["_core"]))


class Mesh(Cloud):
    """A Cloud with faces: a sample of them serves the search, and the final fit goes to the faces themselves."""

    def __init__(self, vertices: ArrayLike, faces: Faces, *, colours: Optional[ArrayLike] = None,
                 mesh_points: Optional[int] = None) -> None:
        super().__init__(vertices, faces=faces, colours=colours, mesh_points=mesh_points)
        if not self._core.faces()[1]:
            raise ValueError("the mesh has no faces")


CloudLike = Union[Cloud, ArrayLike]


def as_cloud(given: CloudLike, name: str, colours: Optional[ArrayLike] = None) -> Cloud:
    if not isinstance(given, Cloud):
        return Cloud(given if parts_of(given) else _arrays.points(given, name), colours=colours)
    if colours is not None:
        raise ValueError(f"{name}_colours is given, but the {name} is a Cloud, which has its own")
    return given


def read(path: Path, columns: Sequence[Union[int, str]] = (), mesh_points: Optional[int] = None) -> Cloud:
    """Reads any file that the tool does, by its extension. Whatever had to be guessed comes as a warning.

    Args:
        path: A cloud, a mesh, a table, a map or a picture.
        columns: Of a table or a .bin file: those of x, y and z, by name or by number from 1; or a name for each.
        mesh_points: As for Cloud.

    Raises:
        ValueError: The file is missing or damaged, or could be read in two ways.
    """
    names = columns.split(",") if isinstance(columns, str) else [str(one) for one in _arrays.items(columns, "columns")]
    core = _core.read(encoded(path), names, _count(mesh_points))
    warn(core.notes(), f"{path}: ")
    return Cloud._of(core)


def write(path: Path, cloud: CloudLike) -> None:
    """Writes a Cloud or an array in the extension's format. Whatever that cannot hold comes as a warning.

    Raises:
        ValueError: The file cannot be written. It is then left as it was.
    """
    name = encoded(path)
    written = as_cloud(cloud, "cloud")
    if len(written) == 0:
        raise ValueError(f"{path}: cannot be written: the cloud has no points")
    warn(written._core.write(name), f"{path}: ")
