#!/usr/bin/python3
"""A robot's loop over consecutive lidar scans, such as KITTI's velodyne/*.bin, on one thread.

It needs the Python module on PYTHONPATH. No true poses are needed.
"""
import argparse
from pathlib import Path

import numpy as np
import pcl_ia
from scipy.spatial.transform import Rotation


def track(scans, grows):
    """Each scan's pose and seconds. The guess is that the last step is repeated."""
    poses, placed, seconds = [np.eye(4)] * 2, [scans[0]], []
    for scan in scans[1:]:
        target = np.vstack(placed) if grows else placed[-1]
        guess = poses[-1] @ np.linalg.solve(poses[-2], poses[-1])
        result = pcl_ia.align(scan, target, guess=guess, search="when_lost", threads=1)
        poses.append(np.array(result.transformation))
        placed.append(scan @ poses[-1][:3, :3].T + poses[-1][:3, 3])
        seconds.append(result.seconds)
    return poses[1:], placed, np.array(seconds)


def chi_squared(scans, poses, first):
    """Of the way round three scans. Errors are taken as GTSAM does: a rotation vector and a shift, from the right."""
    loop, covariance = np.eye(4), np.zeros((6, 6))
    for target, source in ((first, first + 1), (first + 1, first + 2), (first + 2, first)):
        result = pcl_ia.align(scans[source], scans[target], guess=np.linalg.solve(poses[target], poses[source]),
                              search="local", threads=1)
        back = np.linalg.inv(result.transformation)
        adjoint = np.kron(np.eye(2), back[:3, :3])
        adjoint[3:, :3] = np.cross(np.eye(3), back[:3, 3]) @ back[:3, :3]
        covariance = adjoint @ covariance @ adjoint.T + np.linalg.pinv(
            pcl_ia.restate(result.information, result.transformation, "gtsam"))
        loop = loop @ result.transformation
    error = np.r_[Rotation.from_matrix(loop[:3, :3]).as_rotvec(), loop[:3, 3]]
    return error @ np.linalg.solve(covariance, error)


def relocalise(scan, site, guess, limit):
    """Repeats a call until it converges. Returns each one's time over the limit, and whether the last did."""
    scan, site, times = pcl_ia.Cloud(scan), pcl_ia.Cloud(site), []
    for _ in range(100):
        result = pcl_ia.align(scan, site, guess=guess, search="when_lost", time_limit=limit, threads=1)
        times.append(result.seconds / limit)
        if result.converged:
            break
    return times, result.converged


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    scans = [pcl_ia.read(path).points for path in parser.parse_args().files]
    for grows in (False, True):
        poses, placed, seconds = track(scans, grows)
        print(f"Onto {'all earlier scans' if grows else 'the last scan'}: median {1000 * np.median(seconds):.0f} ms, "
              f"95th percentile {1000 * np.quantile(seconds, 0.95):.0f} ms")
    print(f"Median chi-squared: {np.median([chi_squared(scans, poses, k) for k in range(len(scans) - 2)]):.1f}")
    half, site = len(scans) // 2, np.vstack(placed[::3])
    for limit in (0.01, 0.02, 0.05):
        runs = [relocalise(scans[k], site, poses[k + half], limit) for k in range(1, half, 6)]
        later = [time for times, _ in runs for time in times[1:]] or [np.nan]
        print(f"Limit {limit} s, guess half the drive off: {sum(found for _, found in runs)} of {len(runs)} converge, "
              f"in a median of {np.median([len(times) for times, _ in runs]):.0f} calls. Over the limit: first calls "
              f"{np.median([times[0] for times, _ in runs]):.1f}; later ones {np.median(later):.1f}, "
              f"and 95% within {np.quantile(later, 0.95):.1f}")


if __name__ == "__main__":
    main()
