#!/usr/bin/python3
"""Writes folders of simulated cases to fit the judge on: kinds of input that scans do not cover.

A world is a function that draws points from one random place. Two draws from one world make a pair
with an answer, and draws from two worlds a pair with none. Half of all cases come with a guess.
"""
import argparse
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from observations import Floats
from scipy.spatial.transform import Rotation

World = Callable[[int], Floats]


@dataclass
class Setting:
    """What the two clouds of a case have in common, whether or not they show the same world."""

    model: str
    size: int
    noise: float
    tolerance: float = 0.05
    crop: float = 0.3  # The largest share that is cut off each cloud.


@dataclass
class Kind:
    setting: Callable[[Generator], Setting]
    world: Callable[[Generator, Setting], World]
    is_symmetric: bool = False
    needs_guess: bool = False


def log_uniform(random: Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def axes_of(setting: Setting) -> Floats:
    return np.array([1.0, 1.0, setting.model.endswith("3d")])


def waves(random: Generator, frequency: float) -> Callable[[Floats], Floats]:
    """A smooth random function of space, with a deviation of about 1."""
    vectors, phases = frequency * random.normal(size=(3, 24)), random.uniform(0, 2 * np.pi, 24)
    return lambda points: np.asarray(np.cos(points @ vectors + phases).sum(axis=1) / np.sqrt(12))


def directions(random: Generator, count: int) -> Floats:
    vectors = random.normal(size=(count, 3))
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def landmarks(random: Generator, setting: Setting) -> World:
    """The same scattered points in each draw, such as stars or markers, and some that are not."""
    fixed, kept = random.uniform(-1, 1, (setting.size, 3)), random.uniform(0.5, 1.2)
    return lambda count: np.asarray(axes_of(setting) * np.where(
        random.random((count, 1)) < kept, fixed, random.uniform(-1, 1, (count, 3))))


def volume(random: Generator, setting: Setting) -> World:
    """Points that fill a region with holes in it, such as cells. No point is drawn twice."""
    density, level = waves(random, random.uniform(2, 4) if setting.model.endswith("3d") else 9), random.uniform(-0.8, 0)

    def draw(count: int) -> Floats:
        points = axes_of(setting) * random.uniform(-1, 1, (8 * count, 3))
        return np.asarray(points[(density(points) > level) & (np.linalg.norm(points, axis=1) < 1)][:count])
    return draw


def threads(random: Generator, setting: Setting) -> World:
    """Winding curves, such as vessels, cables or tracks."""
    strands = []
    for _ in range(random.integers(4, 25)):
        headings = directions(random, 1) + np.cumsum(random.normal(0, 0.06, (400, 3)), axis=0)
        steps = 0.004 * headings / np.linalg.norm(headings, axis=1, keepdims=True)
        strands.append(random.uniform(-0.7, 0.7, 3) + np.cumsum(steps, axis=0))
    nodes = axes_of(setting) * np.array(strands)

    def draw(count: int) -> Floats:
        strand, node = random.integers(len(nodes), size=count), random.integers(399, size=count)
        return np.asarray(nodes[strand, node] + random.random((count, 1)) * np.diff(nodes, axis=1)[strand, node])
    return draw


def terrain(random: Generator, _: Setting) -> World:
    """Rolling ground."""
    hills, bumps, height = waves(random, 3), waves(random, 10), log_uniform(random, 0.04, 0.15)

    def draw(count: int) -> Floats:
        points = random.uniform(-1, 1, (count, 3)) * [1, 1, 0]
        return np.asarray(np.c_[points[:, :2], height * (hills(points) + 0.25 * bumps(points))])
    return draw


def figure(random: Generator, _: Setting) -> World:
    """A lumpy solid, of which each draw shows one side."""
    lumps, dents, side = waves(random, 2), waves(random, 6), directions(random, 1)[0]
    stretch = random.uniform(0.6, 1.2, 3)

    def draw(count: int) -> Floats:
        ways = directions(random, 3 * count)
        ways = ways[ways @ (side + 0.6 * directions(random, 1)[0]) > 0][:count]
        return np.asarray(stretch * ways * (1 + 0.15 * lumps(ways) + 0.03 * dents(ways))[:, None])
    return draw


def on_boxes(random: Generator, centres: Floats, halves: Floats, axes: Floats, count: int) -> Floats:
    """Evenly over the faces of boxes, or the sides of rectangles."""
    areas = (np.prod(halves[:, axes > 0], axis=1, keepdims=True) / halves * axes).ravel()
    box, axis = np.divmod(random.choice(len(areas), count, p=areas / areas.sum()), 3)
    local = random.uniform(-1, 1, (count, 3))
    local[np.arange(count), axis] = random.choice([-1, 1], count)
    return np.asarray(axes * (centres[box] + halves[box] * local))


def blocks(random: Generator, setting: Setting) -> World:
    """Upright boxes, such as houses or a floor plan's rooms, on a pixel or voxel grid in one of two."""
    number = random.integers(5, 16)
    centres, halves = random.uniform(-0.8, 0.8, (number, 3)), random.uniform(0.08, 0.35, (number, 3))
    centres[:, 2] = halves[:, 2]
    cell = random.choice([0, 0.02 if setting.model.endswith("3d") else 0.006])

    def draw(count: int) -> Floats:
        points = on_boxes(random, centres, halves, axes_of(setting), count)
        offset = cell * axes_of(setting) * random.random(3)
        return np.asarray(np.unique(np.round((points + offset) / cell), axis=0) * cell - offset) if cell else points
    return draw


def regular_solid(random: Generator, setting: Setting) -> World:
    """A box, a prism, a tube or a ball, or in the plane their outlines."""
    shape, sides, halves = random.integers(4), random.choice([3, 4, 6, 8]), random.uniform(0.3, 1, (1, 3))
    axes = axes_of(setting)

    def draw(count: int) -> Floats:
        if shape == 0:
            return on_boxes(random, np.zeros((1, 3)), halves, axes, count)
        if shape == 1 and axes[2]:
            return directions(random, count)
        angles = random.uniform(0, 2 * np.pi, count)
        radii = 1 / np.cos(angles % (2 * np.pi / sides) - np.pi / sides) if shape == 2 else np.ones(count)
        return np.asarray(axes * np.c_[radii * np.cos(angles), radii * np.sin(angles), random.uniform(-1, 1, count)])
    return draw


def corridor(random: Generator, setting: Setting) -> World:
    """A bare corridor, a tunnel or a floor: only the guess says where along it."""
    shape, width, height = random.integers(3), random.uniform(0.15, 0.5), random.uniform(0.2, 0.4)

    def draw(count: int) -> Floats:
        along, angles = random.uniform(-1.5, 1.5, count), random.uniform(0, 2 * np.pi, count)
        if not setting.model.endswith("3d"):
            return np.asarray(np.c_[along, width * np.sign(np.cos(angles)), np.zeros(count)])
        across = [on_boxes(random, np.zeros((1, 3)), np.array([[width, height, 1]]), np.array([1.0, 1, 0]), count),
                  width * np.c_[np.cos(angles), np.sin(angles)], np.c_[angles / np.pi, np.zeros(count)]][shape]
        return np.asarray(np.c_[along, across[:, :2]])
    return draw


def sized(random: Generator, models: str, sizes: tuple[int, int], noises: tuple[float, float]) -> Setting:
    """A model, and a size and a noise in these ranges. In the plane a fifth of the points suffice."""
    model = str(random.choice(models.split()))
    size = log_uniform(random, *sizes) / (5 if model.endswith("2d") and sizes[0] >= 1000 else 1)
    return Setting(model, int(size), log_uniform(random, *noises))


ALL_MODELS = "rigid3d similarity3d yaw3d yawscale3d scale3d rigid2d similarity2d affine2d"
RIGID = "rigid3d rigid3d rigid2d"
KINDS = {
    "landmarks": Kind(lambda r: replace(sized(r, ALL_MODELS, (20, 400), (1e-5, 8e-3)), crop=0.15), landmarks),
    "markers": Kind(lambda r: replace(sized(r, ALL_MODELS, (5, 20), (1e-6, 3e-3)), crop=0), landmarks),
    "volumes": Kind(lambda r: replace(sized(r, RIGID, (20000, 50000), (1e-4, 1e-3)), crop=0.2), volume),
    "threads": Kind(lambda r: sized(r, RIGID, (1500, 12000), (3e-4, 6e-3)), threads),
    "terrain": Kind(lambda r: sized(r, "rigid3d yaw3d", (3000, 30000), (5e-4, 3e-2)), terrain),
    "figures": Kind(lambda r: replace(sized(r, "rigid3d rigid3d similarity3d", (3000, 15000), (2e-4, 1e-2)), crop=0),
                    figure),
    "sparse": Kind(lambda r: replace(sized(r, "rigid3d", (100, 1000), (1e-3, 1e-2)), crop=0, tolerance=0.1), figure),
    "blocks": Kind(lambda r: replace(sized(r, RIGID, (8000, 25000), (1e-7, 3e-3)), crop=0.4), blocks),
    "solids": Kind(lambda r: replace(sized(r, RIGID, (1000, 15000), (1e-4, 4e-3)), crop=0), regular_solid, True),
    "corridors": Kind(lambda r: replace(sized(r, RIGID, (2000, 15000), (3e-4, 5e-3)), crop=0.2, tolerance=0.15),
                      corridor, needs_guess=True),
}


def motion_of(random: Generator, model: str, size: float) -> Floats:
    """A member of the model. At a size of 1 it may turn any way."""
    about_z = np.array([0, 0, random.uniform(-np.pi, np.pi)])
    turn = {"rigid3d": Rotation.random(random_state=random).as_rotvec(), "scale3d": np.zeros(3)}
    turn["similarity3d"] = turn["rigid3d"]
    scale = np.exp(size * random.uniform(-0.35, 0.35, 3))
    scales = {"similarity3d": scale[[0, 0, 0]], "yawscale3d": scale[[0, 0, 1]], "scale3d": scale,
              "similarity2d": [scale[0], scale[0], 1], "affine2d": [scale[0], scale[0] * scale[1] ** 0.5, 1]}
    motion = np.eye(4)
    motion[:3, :3] = Rotation.from_rotvec(size * turn.get(model, about_z)).as_matrix() * scales.get(model, 1)
    motion[:3, 3] = size * random.normal(size=3) * [1, 1, model.endswith("3d")]
    return motion


def write_cloud(path: Path, points: Floats) -> None:
    header = f"FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH {len(points)}\nHEIGHT 1\nPOINTS {len(points)}\nDATA binary\n"
    path.write_bytes(header.encode() + points.astype("<f4").tobytes())


def write_case(random: Generator, kind: Kind, stem: Path, is_related: bool, has_guess: bool) -> str:
    """Returns its row of cases.tsv."""
    setting = kind.setting(random)
    world = kind.world(random, setting)
    clouds = []
    for draw in (world, world if is_related else kind.world(random, setting)):
        points = draw(setting.size)
        along = points @ (directions(random, 1)[0] if not kind.needs_guess else np.eye(3)[0])
        points = points[along <= np.quantile(along, 1 - setting.crop * random.random())]
        clouds.append(random.permutation(points + random.normal(0, setting.noise, points.shape) * axes_of(setting)))
    motion = motion_of(random, setting.model, 1)
    source, truth = clouds[0] @ motion[:3, :3].T + motion[:3, 3], np.linalg.inv(motion)
    for role, points in (("source", source), ("target", clouds[1]), ("probe", source[:300])):
        write_cloud(stem.with_name(f"{stem.name}_{role}.pcd"), points)
    if has_guess or kind.needs_guess:
        error = motion_of(random, setting.model, log_uniform(random, 0.003, 0.03 if kind.needs_guess else 0.15))
        np.savetxt(stem.with_name(f"{stem.name}_guess.txt"), error @ truth)
    numbers = truth.ravel() if is_related else np.full(16, np.nan)
    return "\t".join(map(str, [stem.name, setting.model, 0, setting.tolerance, *numbers])) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output", type=Path)
    parser.add_argument("kinds", nargs="*", help="default: " + " ".join(KINDS))
    parser.add_argument("--count", type=int, default=60, help="cases of each kind")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.kinds) - set(KINDS):
        parser.error(f"there is no kind {unknown.pop()}")
    for name in arguments.kinds or KINDS:
        kind, random = KINDS[name], np.random.default_rng([arguments.seed, zlib.crc32(name.encode())])
        # Two corridors or two balls cannot be told apart.
        for is_related in (True,) if kind.is_symmetric or kind.needs_guess else (True, False):
            folder = arguments.output / (name if is_related else f"{name}-apart")
            folder.mkdir(parents=True, exist_ok=True)
            rows = [write_case(random, kind, folder / f"{k:03}", is_related, k % 2 == 1)
                    for k in range(arguments.count if is_related else arguments.count // 2)]
            (folder / "cases.tsv").write_text("".join(rows))
            if kind.is_symmetric:
                (folder / "symmetric").touch()


if __name__ == "__main__":
    main()
