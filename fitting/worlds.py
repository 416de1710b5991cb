"""Random places to draw points from. A world is a function that draws so many points from one of them."""
from collections.abc import Callable
from dataclasses import dataclass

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


def handful(random: Generator, setting: Setting) -> World:
    """The same few points in each draw, all of them."""
    points = axes_of(setting) * random.uniform(-1, 1, (setting.size, 3))
    return lambda count: np.asarray(points[:count])


def sieve(random: Generator, setting: Setting) -> World:
    """Points that fill a disc but for small holes. All such discs share their rim."""
    holes, radius = axes_of(setting) * random.uniform(-1, 1, (random.integers(15, 60), 3)), random.uniform(0.06, 0.14)

    def draw(count: int) -> Floats:
        points = axes_of(setting) * random.uniform(-1, 1, (4 * count, 3))
        is_clear = np.linalg.norm(points[:, None] - holes, axis=2).min(axis=1) > radius
        return np.asarray(points[is_clear & (np.linalg.norm(points, axis=1) < 1)][:count])
    return draw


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
