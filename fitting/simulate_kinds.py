#!/usr/bin/python3
"""Writes folders of simulated cases to fit the judge on: kinds of input that scans do not cover.

Two draws from one world make a pair with an answer. Draws from two worlds make a pair with none, and so do
other units. Half of all cases come with a guess, of which one in four is wrong, and a quarter lie in place already.
Two frames of one sensor come as recorded, half of them with the guess that nothing has moved.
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
from sensors import Rig, in_a_heap, over_a_table, passage, platter, yard
from worlds import (Setting, World, axes_of, blocks, bracket, corner, corridor, directions, figure, handful,
                    landmarks, log_uniform, regular_solid, roofs, sieve, terrain, threads, volume, workpiece)


@dataclass
class Kind:
    setting: Callable[[Generator], Setting]
    world: Callable[[Generator, Setting], World]
    is_symmetric: bool = False
    needs_guess: bool = False
    # From the target's world to the points that a sensor at the origin gets, and the pose of each copy in them.
    sensor: Optional[Callable[[Generator, World], tuple[Floats, list[Floats]]]] = None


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
    "handfuls": Kind(lambda r: replace(sized(r, ALL_MODELS + " affine3d affine3d", (5, 8), (1e-9, 1e-5)), crop=0),
                     handful),
    "sieves": Kind(lambda r: replace(sized(r, "rigid2d", (30000, 80000), (1e-4, 1e-3)), crop=0), sieve),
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
RIGS = {"platters": platter, "yards": yard, "passages": passage}
TOLD_BY_DETAIL = ("platters", "passages")
IN_OTHER_UNITS = ("figures", "corners", "blocks", "terrain")
UNITS = (10, 25.4, 100, 1000, 1 / 0.3048)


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


def write_pair(stem: Path, source: Floats, target: Floats, model: str, tolerance: float, truth: Floats) -> str:
    """Returns its row of cases.tsv."""
    for role, points in (("source", source), ("target", target), ("probe", source[:300])):
        write_cloud(stem.with_name(f"{stem.name}_{role}.pcd"), points)
    return "\t".join(map(str, [stem.name, model, 0, tolerance, *truth.ravel()])) + "\n"


def write_frames(random: Generator, make_rig: Callable[[Generator], Rig], stem: Path, variant: str) -> str:
    rig = make_rig(random)
    other = replace(rig, centres=rig.centres * [1, -1, 1] * random.uniform(0.6, 1.6, rig.centres.shape) ** [1, 1, 0])
    noise = log_uniform(random, 2e-4, 3e-3)
    source, target = (random.permutation(points + points / np.linalg.norm(points, axis=1, keepdims=True)
                                         * random.normal(0, noise, (len(points), 1)))
                      for points in (rig.frame(0), (other if variant else rig).frame(1)))
    if int(stem.name) % 2 == 1:
        np.savetxt(stem.with_name(f"{stem.name}_guess.txt"), np.eye(4))
    truth = np.full(16, np.nan) if variant else np.linalg.inv(rig.poses[1]) @ rig.poses[0]
    return write_pair(stem, source, target, "rigid3d" if source[:, 2].any() else "rigid2d", 0.02, truth)


def write_case(random: Generator, kind: Kind, stem: Path, variant: str) -> str:
    number, is_related = int(stem.name), variant != "-apart"
    has_guess, is_in_place = number % 2 == 1, number % 4 == 2
    setting = kind.setting(random)
    if variant == "-units" and setting.model == "similarity3d":
        setting.model = "rigid3d"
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
    if variant == "-units":
        source = source * random.choice(UNITS) ** random.choice([-1, 1])
    if len(poses) > 1:
        copies = [(pose @ np.linalg.inv(poses[0]) @ truth).ravel() for pose in poses[1:] if is_related]
        np.savetxt(stem.with_name(f"{stem.name}_copies.txt"), copies)
    elif has_guess or kind.needs_guess:
        size = log_uniform(random, 0.003, 0.03 if kind.needs_guess else 0.15)
        error = motion_of(random, setting.model, 0.6 if number % 8 == 7 and not kind.needs_guess else size)
        error[:3, 3] += shift - error[:3, :3] @ shift
        np.savetxt(stem.with_name(f"{stem.name}_guess.txt"), error @ truth)
    return write_pair(stem, source, clouds[1], setting.model, setting.tolerance,
                      np.full(16, np.nan) if variant else truth)


def variants_of(name: str) -> list[str]:
    """The endings of a kind's folders. Two corridors or two balls cannot be told apart."""
    is_plain = name != "yards" if name in RIGS else KINDS[name].is_symmetric or KINDS[name].needs_guess
    return [""] + ["-apart"] * (not is_plain) + ["-units"] * (name in IN_OTHER_UNITS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output", type=Path)
    parser.add_argument("kinds", nargs="*", help="default: " + " ".join([*KINDS, *RIGS]))
    parser.add_argument("--count", type=int, default=60, help="cases of each kind")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.kinds) - {*KINDS, *RIGS}:
        parser.error(f"there is no kind {unknown.pop()}")
    for name in arguments.kinds or [*KINDS, *RIGS]:
        random = np.random.default_rng([arguments.seed, zlib.crc32(name.encode())])
        for variant in variants_of(name):
            folder = arguments.output / (name + variant)
            folder.mkdir(parents=True, exist_ok=True)
            stems = [folder / f"{k:03}" for k in range(arguments.count // 2 if variant else arguments.count)]
            rows = [write_frames(random, RIGS[name], stem, variant) if name in RIGS
                    else write_case(random, KINDS[name], stem, variant) for stem in stems]
            (folder / "cases.tsv").write_text("".join(rows))
            if name in KINDS and KINDS[name].is_symmetric:
                (folder / "symmetric").touch()
            if name in TOLD_BY_DETAIL:
                (folder / "fine").touch()


if __name__ == "__main__":
    main()
