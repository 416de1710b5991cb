"""What simulated range sensors see. Each stands at the origin of its own points."""
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from observations import Floats
from scipy.spatial.transform import Rotation
from worlds import Setting, World, log_uniform, lump, on_boxes, waves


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


@dataclass
class Rig:
    """A sensor that casts the same rays from two places, among upright boxes on a disc of ground."""

    rays: Floats
    poses: tuple[Floats, Floats]
    centres: Floats
    halves: Floats
    ground: float  # The disc's radius.
    reach: float

    def frame(self, which: int) -> Floats:
        eye, rays = self.poses[which][:3, 3], self.rays @ self.poses[which][:3, :3].T + 1e-12
        ranges = -eye[2] / rays[:, 2]
        is_ground = (ranges > 0) & (np.linalg.norm((eye + ranges[:, None] * rays)[:, :2], axis=1) < self.ground)
        ranges = np.where(is_ground, ranges, np.inf)
        for centre, half in zip(self.centres, self.halves):
            entry = ((centre - np.sign(rays) * half - eye) / rays).max(axis=1)
            leaving = ((centre + np.sign(rays) * half - eye) / rays).min(axis=1)
            ranges = np.where((0 < entry) & (entry < np.minimum(leaving, ranges)), entry, ranges)
        return np.asarray(self.rays[ranges < self.reach] * ranges[ranges < self.reach, None])


def fan(headings: Floats, elevations: Floats) -> Floats:
    heading, elevation = (grid.ravel() for grid in np.meshgrid(headings, elevations))
    level = np.cos(elevation)
    return np.asarray(np.c_[np.cos(heading) * level, np.sin(heading) * level, np.sin(elevation)])


def level_pose(x: float, y: float, z: float, heading: float) -> Floats:
    return pose_of(Rotation.from_euler("z", heading).as_matrix(), np.array([x, y, z]))


def platter(random: Generator) -> Rig:
    """A few blocks that turn on a plate before a fixed depth camera."""
    halves = random.uniform(0.06, 0.25, (random.integers(3, 7), 3))
    centres = np.c_[random.uniform(-0.3, 0.3, (len(halves), 2)), halves[:, 2]]
    tilt, side = random.uniform(0.5, 1.1), np.linspace(-0.35, 0.35, random.integers(130, 220))
    camera = pose_of(Rotation.from_euler("y", tilt).as_matrix(), np.array([-3 * np.cos(tilt), 0, 3 * np.sin(tilt)]))
    turn = level_pose(0, 0, 0, random.choice([-1, 1]) * random.uniform(0.2, 1))
    return Rig(fan(side, side), (turn @ camera, camera), centres, halves, random.uniform(0.7, 1.1), np.inf)


def yard(random: Generator) -> Rig:
    """A spinning lidar that drives over level ground, where a few things stand."""
    halves = random.uniform(0.03, 0.25, (random.integers(6, 25), 3))
    size = (len(halves), 2)
    centres = np.c_[random.uniform(0.45, 2.5, size) * random.choice([-1, 1], size), halves[:, 2]]
    rays = fan(np.linspace(-np.pi, np.pi, 700, endpoint=False), np.linspace(-0.45, 0.15, random.choice([16, 32])))
    moved = level_pose(random.uniform(0.08, 0.6), random.uniform(-0.1, 0.1), 0.15, random.uniform(-0.3, 0.3))
    return Rig(rays, (moved, level_pose(0, 0, 0.15, 0)), centres, halves, np.inf, 4)


def passage(random: Generator) -> Rig:
    """A 2D laser that moves between two walls, from which a few posts stand out."""
    width, posts = random.uniform(0.15, 0.4), random.integers(3, 12)
    centres = np.c_[[0, 0, *random.uniform(-2, 2, posts)], width * np.array([1, -1, *random.choice([-1, 1], posts)])]
    halves = np.vstack([[9, 0.001, 1], [9, 0.001, 1], random.uniform([0.01, 0.015, 1], [0.06, 0.05, 1], (posts, 3))])
    rays = fan(random.uniform(0.5, 1) * np.linspace(-np.pi, np.pi, random.integers(360, 1100)), np.zeros(1))
    moved = level_pose(random.uniform(0.06, 0.4), random.uniform(-0.03, 0.03), 0, random.uniform(-0.1, 0.1))
    return Rig(rays, (moved, np.eye(4)), np.c_[centres, np.zeros(len(centres))], halves, 0, 2.5)
