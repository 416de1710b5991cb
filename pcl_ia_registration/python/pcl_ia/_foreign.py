"""Other libraries' clouds and meshes, known by their attributes, so that none is imported."""
from typing import Any, Optional

import numpy as np


def array_of(given: Any) -> Any:
    """An Open3D or PyTorch tensor as an array, from any device. Anything else is left as it is."""
    return given.cpu().numpy() if hasattr(given, "cpu") and hasattr(given, "numpy") else given


def parts_of(given: Any) -> Optional[dict[str, Any]]:
    """The arguments of Cloud(), or None if it is no such object."""
    def entry(tensors: Any, name: str) -> Any:
        return tensors[name] if name in tensors else None

    def first(*names: str) -> Any:
        return next((getattr(given, name) for name in names if hasattr(given, name)), None)

    tensors = first("point", "vertex") if hasattr(given, "device") else None
    if tensors is not None:  # Open3D's tensor classes.
        points, normals, colours = (entry(tensors, name) for name in ("positions", "normals", "colors"))
        points = np.empty((0, 3)) if points is None else points
        faces = entry(given.triangle, "indices") if hasattr(given, "triangle") else None
    elif hasattr(given, "vertices"):  # A mesh of Open3D or trimesh, or trimesh's cloud.
        points, normals, colours = given.vertices, None, first("vertex_colors", "colors")
        faces = first("faces", "triangles")
    elif hasattr(given, "points") and hasattr(given, "has_normals"):
        points, normals, colours, faces = given.points, given.normals, given.colors, None
    else:
        return None
    # Each library has an empty array for what it lacks.
    arrays = {name: np.asarray(array_of(part))
              for name, part in (("normals", normals), ("colours", colours), ("faces", faces)) if part is not None}
    return {"points": np.asarray(array_of(points)),
            **{name: array for name, array in arrays.items() if array.size > 0}}
