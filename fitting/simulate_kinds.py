#!/usr/bin/python3
"""Writes folders of simulated cases to fit the judge on: kinds of input that scans do not cover.

A world is a function that draws points from one random place. Two draws from one world make a pair
with an answer, and draws from two worlds a pair with none. Half of all cases come with a guess,
and a quarter lie in place already.
"""
import argparse
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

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
    piece: float = np.inf  # The source is cut to a disc of this radius.
    family: int = 0  # The seed of what even two different worlds share.


@dataclass
class Kind:
    setting: Callable[[Generator], Setting]
    world: Callable[[Generator, Setting], World]
    is_symmetric: bool = False
    needs_guess: bool = False
    # From the target's world to the points that a sensor at the origin gets, and the pose of each copy in them.
    sensor: Optional[Callable[[Generator, World], tuple[Floats, list[Floats]]]] = None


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


def corner(random: Generator, _: Setting) -> World:
    """A bare room with a few boxes in it, of which each draw is a depth picture."""
    room, eye = random.uniform([1, 1, 0.6], [2, 2, 0.8]), random.uniform(-0.4, 0.4, 3)
    halves = random.uniform(0.1, 0.3, (random.integers(0, 12), 3))
    centres = np.c_[random.uniform(-1, 1, (len(halves), 2)) * room[:2], halves[:, 2] - room[2]]
    heading = random.uniform(0, 2 * np.pi)

    def draw(count: int) -> Floats:
        turn = Rotation.from_euler("yz", [random.uniform(0.1, 0.5), heading + random.uniform(-0.4, 0.4)])
        rays = turn.apply(np.c_[np.ones(count), random.uniform(-1, 1, (count, 2)) * [0.7, 0.5]])
        ranges = ((np.sign(rays) * room - eye) / rays).min(axis=1)
        for centre, half in zip(centres, halves):
            entry = ((centre - np.sign(rays) * half - eye) / rays).max(axis=1)
            leaving = ((centre + np.sign(rays) * half - eye) / rays).min(axis=1)
            ranges = np.where((0 < entry) & (entry < np.minimum(leaving, ranges)), entry, ranges)
        return np.asarray(eye + ranges[:, None] * rays)
    return draw


def roofs(random: Generator, _: Setting) -> World:
    """A town from above: level ground and flat roofs, and no walls."""
    houses = np.c_[random.uniform(-1, 1, (120, 2)), random.uniform(0.02, 0.07, (120, 2)), random.uniform(0, 3, 120),
                   random.uniform(0.05, 0.15, 120)]

    def draw(count: int) -> Floats:
        points = random.uniform(-1, 1, (count, 3)) * [1, 1, 0]
        for x, y, length, width, heading, height in houses:
            local = (points[:, 0] - x + 1j * (points[:, 1] - y)) * np.exp(1j * heading)
            points[(np.abs(local.real) < length) & (np.abs(local.imag) < width), 2] = height
        return np.asarray(points)
    return draw


def bracket(random: Generator, setting: Setting) -> World:
    """A plate with arms, resting on z = 0. Those of a family differ only in where the arms are."""
    family = np.random.default_rng(setting.family)
    halves = np.vstack([[1, family.uniform(0.25, 0.5), 0], family.uniform([0.15, 0.25, 0], [0.35, 0.5, 0], (3, 3))])
    halves[:, 2] = family.uniform(0.1, 0.2) * family.choice([1, 1, 2.5], 4)
    centres = np.c_[random.uniform(-0.8, 0.8, 4), [0, 1, -1, 1] * (halves[0, 1] + halves[:, 1] - 0.05), halves[:, 2]]
    centres[0, 0] = 0

    def draw(count: int) -> Floats:
        points = on_boxes(random, centres, halves, np.ones(3), count)
        return np.asarray(points[(np.abs(points[:, None] - centres) > halves - 1e-6).any(axis=2).all(axis=1)])
    return draw


def lump(random: Generator, _: Setting) -> World:
    """A closed solid with bulges and dents, of radius about 1."""
    lumps, dents = waves(random, random.uniform(1, 2.2)), waves(random, 5)
    stretch, depth = random.uniform(0.5, 1.35, 3), random.uniform(0.12, 0.3)

    def draw(count: int) -> Floats:
        ways = directions(random, count)
        return np.asarray(stretch * ways * np.exp(depth * (lumps(ways) + 0.15 * dents(ways)))[:, None])
    return draw


def workpiece(random: Generator, setting: Setting) -> World:
    return (lump if setting.family % 3 else bracket)(random, setting)


def pose_of(turn: Floats, shift: Floats) -> Floats:
    return np.asarray(np.block([[turn, shift[:, None]], [np.eye(4)[3]]]))


def nearest_in_pixels(points: Floats, pixel: float) -> Floats:
    """What a camera at the origin sees, if it looks along z. A pixel is an angle."""
    points = points[np.argsort(np.linalg.norm(points, axis=1))]
    return np.asarray(points[np.unique(np.floor(points[:, :2] / points[:, 2:] / pixel) @ [1, 10000],
                                       return_index=True)[1]])


def over_a_table(random: Generator, world: World) -> tuple[Floats, list[Floats]]:
    """A depth picture of the world, between a few boxes."""
    eye = np.array([*random.uniform(-5, 5, 2), 12])
    angles, halves = random.uniform(0, 2 * np.pi, 3), random.uniform(0.15, 0.5, (3, 3))
    boxes = on_boxes(random, np.c_[2.3 * np.cos(angles), 2.3 * np.sin(angles), halves[:, 2]], halves, np.ones(3), 90000)
    points = np.vstack([world(150000), boxes, random.uniform(-3, 3, (400000, 3)) * [1, 1, 0]]) - eye
    return nearest_in_pixels(points, random.uniform(0.0025, 0.004)), [pose_of(np.eye(3), -eye)]


def in_a_heap(random: Generator, world: World) -> tuple[Floats, list[Floats]]:
    """A depth picture of copies and other things, dropped on a floor. The camera bends what it sees a little."""
    eye, half, cells = np.array([*random.uniform(-7, 7, 2), 18]), random.uniform(2.2, 4), 64
    tops, poses, placed = np.zeros((cells, cells)), [], [random.uniform(-6, 6, (350000, 3)) * [1, 1, 0]]
    own = world(90000) * (1 + log_uniform(random, 0.003, 0.04) * random.uniform(-1, 1, 3))  # No copy is exact.
    other = lump(random, Setting("rigid3d", 0, 0))(90000)
    for is_copy in random.permutation([True] * random.integers(2, 9) + [False] * random.integers(0, 5)):
        turn, shift = Rotation.random(random_state=random).as_matrix(), random.uniform(-half, half, 3) * [1, 1, 0]
        points = (own if is_copy else other) @ turn.T + shift
        under = tuple(np.clip((points[:, :2] / 12 + 0.5) * cells, 0, cells - 1).astype(int).T)
        lift = np.array([0, 0, (tops[under] - points[:, 2]).max()])
        np.maximum.at(tops, under, points[:, 2] + lift[2])
        placed.append(points + lift)
        poses += [pose_of(turn, shift + lift - eye)] * int(is_copy)
    points = nearest_in_pixels(np.vstack(placed) - eye, random.uniform(0.0018, 0.003))
    bent = log_uniform(random, 2e-4, 3e-3) * waves(random, random.uniform(1.5, 5))(points)
    return points * (1 + bent[:, None]), poses


def sized(random: Generator, models: str, sizes: tuple[int, int], noises: tuple[float, float]) -> Setting:
    """A model, and a size and a noise in these ranges. In the plane a fifth of the points suffice."""
    model = str(random.choice(models.split()))
    size = log_uniform(random, *sizes) / (5 if model.endswith("2d") and sizes[0] >= 1000 else 1)
    return Setting(model, int(size), log_uniform(random, *noises))


ALL_MODELS = "rigid3d similarity3d yaw3d yawscale3d scale3d rigid2d similarity2d affine2d"
RIGID = "rigid3d rigid3d rigid2d"
KINDS = {
    "landmarks": Kind(lambda r: replace(sized(r, ALL_MODELS, (20, 900), (1e-5, 8e-3)), crop=r.choice([0, 0.15])),
                      landmarks),
    "markers": Kind(lambda r: replace(sized(r, ALL_MODELS, (5, 20), (1e-6, 3e-3)), crop=0), landmarks),
    "volumes": Kind(lambda r: replace(sized(r, RIGID, (20000, 50000), (1e-4, 1e-3)), crop=0.2), volume),
    "threads": Kind(lambda r: sized(r, RIGID, (1500, 12000), (3e-4, 6e-3)), threads),
    "terrain": Kind(lambda r: sized(r, "rigid3d yaw3d", (3000, 30000), (5e-4, 3e-2)), terrain),
    "figures": Kind(lambda r: replace(sized(r, "rigid3d rigid3d similarity3d", (3000, 15000), (2e-4, 1e-2)), crop=0),
                    figure),
    "sparse": Kind(lambda r: replace(sized(r, "rigid3d", (100, 1000), (1e-3, 1e-2)), crop=0, tolerance=0.1), figure),
    "blocks": Kind(lambda r: replace(sized(r, RIGID, (8000, 25000), (1e-7, 3e-3)), crop=0.4), blocks),
    "solids": Kind(lambda r: replace(sized(r, RIGID, (1000, 15000), (1e-4, 4e-3)), crop=0), regular_solid, True),
    "corners": Kind(lambda r: replace(sized(r, "rigid3d", (6000, 20000), (5e-4, 4e-3)), crop=0), corner),
    "roofs": Kind(lambda r: replace(sized(r, "rigid3d yaw3d", (30000, 60000), (2e-4, 1e-3)), crop=0,
                                    piece=r.uniform(0.2, 0.4), tolerance=0.02), roofs),
    "brackets": Kind(lambda r: Setting("rigid3d", 20000, log_uniform(r, 1e-3, 8e-3), crop=0,
                                       family=int(r.integers(1 << 30))), bracket, sensor=over_a_table),
    "heaps": Kind(lambda r: Setting("rigid3d", int(log_uniform(r, 5000, 20000)), log_uniform(r, 1e-3, 1e-2), 0.15, 0,
                                    family=int(r.integers(1 << 30))), workpiece, sensor=in_a_heap),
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


def write_case(random: Generator, kind: Kind, folder: Path, number: int, is_related: bool) -> str:
    """Returns its row of cases.tsv."""
    stem, has_guess, is_in_place = folder / f"{number:03}", number % 2 == 1, number % 4 == 2
    setting = kind.setting(random)
    world = kind.world(random, setting)
    other = world if is_related else kind.world(random, setting)
    seen, poses = kind.sensor(random, other) if kind.sensor else (other(setting.size), [np.eye(4)])
    shift = poses[0][:3, 3]
    clouds = []
    own = world(setting.size)
    own = own[np.linalg.norm(own[:, :2] - random.uniform(-0.6, 0.6, 2), axis=1) < setting.piece]
    for points in (own @ poses[0][:3, :3].T + shift, seen):
        along = points @ (directions(random, 1)[0] if not kind.needs_guess else np.eye(3)[0])
        points = points[along <= np.quantile(along, 1 - setting.crop * random.random())]
        clouds.append(random.permutation(points + random.normal(0, setting.noise, points.shape) * axes_of(setting)))
    motion = np.eye(4) if is_in_place else motion_of(random, setting.model, 1)
    source, truth = clouds[0] @ motion[:3, :3].T + motion[:3, 3], np.linalg.inv(motion)
    for role, points in (("source", source), ("target", clouds[1]), ("probe", source[:300])):
        write_cloud(stem.with_name(f"{stem.name}_{role}.pcd"), points)
    if len(poses) > 1:
        copies = [(pose @ np.linalg.inv(poses[0]) @ truth).ravel() for pose in poses[1:] if is_related]
        np.savetxt(stem.with_name(f"{stem.name}_copies.txt"), copies)
    elif has_guess or kind.needs_guess:
        error = motion_of(random, setting.model, log_uniform(random, 0.003, 0.03 if kind.needs_guess else 0.15))
        error[:3, 3] += shift - error[:3, :3] @ shift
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
            rows = [write_case(random, kind, folder, k, is_related)
                    for k in range(arguments.count if is_related else arguments.count // 2)]
            (folder / "cases.tsv").write_text("".join(rows))
            if kind.is_symmetric:
                (folder / "symmetric").touch()


if __name__ == "__main__":
    main()
