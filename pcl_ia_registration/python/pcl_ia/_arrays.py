"""Checks of the arrays that users pass. Each raises ValueError with the argument's name."""
import os
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._foreign import array_of

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Item = TypeVar("Item")


def items(given: Iterable[Item], name: str) -> Iterable[Item]:
    if not isinstance(given, Iterable):
        raise ValueError(f"{name} is of {type(given).__name__}, but must be a list")
    return given


def numbers(given: object, name: str, kinds: str = "fiu") -> NDArray[Any]:
    """An array of floats or integers, or of those among them that `kinds` names as NumPy does."""
    try:
        array = np.asarray(array_of(given))
    except (TypeError, ValueError, RuntimeError) as error:
        raise ValueError(f"{name} is no array: {error}") from error
    if array.dtype.kind not in kinds and array.size > 0:
        held = array.dtype if array.ndim > 0 else type(given).__name__
        raise ValueError(f"{name} is of {held}, but must be an array of {'numbers' if 'f' in kinds else 'integers'}")
    if isinstance(given, np.ma.MaskedArray) and "f" in kinds:
        return np.where(given.mask, np.nan, array)
    return array


def points(given: object, name: str) -> Floats:
    """N x 3 doubles. Points of the plane get z = 0."""
    if isinstance(given, (str, os.PathLike)):
        raise ValueError(f"{name} is {given!r:.60}, but must be an array: pcl_ia.read() opens a file")
    array = numbers(given, name)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        hint = ""
        if array.ndim == 2 and array.size > 0 and array.shape[1] > 3:
            hint = ": transpose it" if array.shape[0] in (2, 3) else ": pass only its coordinates, as in [:, :3]"
        raise ValueError(f"{name} has the shape {array.shape}, but must be N x 3 or N x 2{hint}")
    return np.ascontiguousarray(np.pad(array, ((0, 0), (0, 1))) if array.shape[1] == 2 else array, dtype=np.float64)


def matrix(given: object, name: str) -> Floats:
    array = numbers(given, name)
    if array.shape != (4, 4):
        raise ValueError(f"{name} has the shape {array.shape}, but must be 4 x 4")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} has an entry that is not finite")
    if not np.allclose(array[3], [0, 0, 0, 1], atol=1e-4):
        raise ValueError(f"{name} has the last row {array[3]}, but that must be 0 0 0 1: is it transposed?")
    return array.astype(np.float64)


def indices(given: object, name: str, limit: int) -> Indices:
    array = numbers(given, name, "iu")
    outside = array[(array < 0) | (array >= limit)]
    if outside.size > 0:
        raise ValueError(f"{name} has the index {outside[0]}, but there are {limit} points")
    return array.astype(np.int64)
