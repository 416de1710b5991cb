"""Clouds with known poses."""
import numpy as np

TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
MOTION = np.block([[TURN * np.linalg.det(TURN), np.array([[3.0], [-1], [2]])], [np.eye(4)[3]]])
WEDGE = np.array([[0, 0, 0], [2, 0, 0], [0, 1.3, 0], [0.3, 0.2, 0.8]])
WEDGE_FACES = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])


def moved(matrix, points):
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def lump(count, seed):
    """Each seed gives other points of one closed surface."""
    ways = np.random.default_rng(seed).normal(size=(count, 3))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    waves = np.random.default_rng(99).normal(0, 2.5, (3, 12))
    return ways * [1, 0.8, 0.6] * (1 + 0.07 * np.cos(ways @ waves + np.arange(12)).sum(axis=1))[:, None]


def on_wedge(count):
    random = np.random.default_rng(1)
    corners = WEDGE[WEDGE_FACES[random.integers(4, size=count)]]
    return np.einsum("nk,nkd->nd", random.dirichlet([1, 1, 1], count), corners)
