"""Tests of pcl_ia.align() and align_all()."""
import inspect
import pickle
import re
import signal
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pcl_ia
from shapes import MOTION, WEDGE, WEDGE_FACES, lump, moved, on_wedge

SOURCE, TARGET = lump(5000, 1), moved(MOTION, lump(6000, 2))
ENDLESS = {"certify": True, "gap": 1e-9, "time_limit": 100}


class Alignment(unittest.TestCase):
    def assert_right(self, result, truth=MOTION):
        self.assertTrue(result.converged, result)
        np.testing.assert_allclose(result.transformation, truth, atol=0.01)

    def test_any_float_type_and_layout(self):
        wide = np.c_[SOURCE, SOURCE].repeat(2, axis=0)
        for source in (SOURCE.astype("f2"), SOURCE.astype(">f4"), SOURCE.astype(np.longdouble), SOURCE.tolist(),
                       np.asfortranarray(SOURCE), wide[::-2, 3:], np.r_[SOURCE, [[np.nan, 0, 0]]]):
            self.assert_right(pcl_ia.align(source, TARGET))

    def test_a_given_identity_is_a_guess(self):
        unrelated = on_wedge(5000) + 30
        self.assertGreater(abs(pcl_ia.align(SOURCE, unrelated).transformation[0, 3]), 10)
        np.testing.assert_allclose(pcl_ia.align(SOURCE, unrelated, guess=np.eye(4)).transformation, np.eye(4),
                                   atol=1e-9)

    def test_points_of_the_plane(self):
        source = np.random.default_rng(3).uniform(size=(40, 2))
        truth = np.array([[0, -2, 0, 5], [2, 0, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1.0]])
        result = pcl_ia.align(source, source @ truth[:2, :2].T + truth[:2, 3], "similarity2d", certify=True)
        self.assert_right(result, truth)
        self.assertTrue(result.certified)
        np.testing.assert_array_equal(result.matches, np.arange(40).repeat(2).reshape(40, 2))

    def test_prepared_clouds_give_the_same_answer(self):
        fresh = pcl_ia.align(SOURCE, TARGET).transformation
        target = pcl_ia.Cloud(TARGET[:5900]).updated(TARGET)
        for threads in (1, 2):
            np.testing.assert_array_equal(pcl_ia.align(SOURCE, target, threads=threads).transformation, fresh)
        self.assert_right(pcl_ia.align(SOURCE, target, guess=MOTION, search="local"))

    def test_meshes_and_distances(self):
        scan = on_wedge(3000)
        scan[0] = [0.5, 0.3, -0.05]
        result = pcl_ia.align(scan, pcl_ia.Mesh(moved(MOTION, WEDGE), WEDGE_FACES), distances=True)
        self.assert_right(result)
        self.assertAlmostEqual(result.distances[0], 0.05, 4)
        self.assertFalse(result.inliers[0])
        self.assertGreater(result.inliers.mean(), 0.9)

    def test_colours_settle_a_plane(self):
        def painted(seed):
            points = np.random.default_rng(seed).uniform(-1, 1, (12000, 3)) * [1, 1, 0]
            waves = np.random.default_rng(5).normal(0, 7, (3, 20))
            return points, np.cos(points @ waves + np.arange(20)).sum(axis=1)
        for seed in (1, 3, 7, 11):
            (source, shades), (target, others) = painted(seed), painted(seed + 1)
            result = pcl_ia.align(source, pcl_ia.Cloud(moved(MOTION, target), colours=others), source_colours=shades)
            self.assert_right(result)
            self.assertTrue(result.used_colours)

    def test_pairs(self):
        random = np.random.default_rng(4)
        source, target = random.uniform(size=(2, 500, 3))
        target[:40] = source[:40]
        pairs = np.arange(500, dtype=np.uint16).repeat(2).reshape(-1, 2)
        self.assert_right(pcl_ia.align(source, moved(MOTION, target), pairs=pairs))

    def test_instances(self):
        result = pcl_ia.align(SOURCE, np.r_[TARGET, TARGET + 4], instances="all")
        shifts = sorted(copy.transformation[0, 3] for copy in result.instances)
        np.testing.assert_allclose(shifts, [3, 7], atol=0.01)
        self.assertIn("2 instances", repr(result))

    def test_many_scans(self):
        whole, stages = lump(20000, 3), set()
        scans = [whole[0::3][whole[0::3, 0] < 0.4], moved(MOTION, whole[1::3][whole[1::3, 0] > -0.4]), np.zeros((0, 3))]
        result = pickle.loads(pickle.dumps(pcl_ia.align_all(scans, progress=lambda state: stages.add(state.stage))))
        self.assertEqual([scan.group for scan in result.scans], [0, 0, 1])
        np.testing.assert_allclose(result.scans[1].transformation @ MOTION, np.eye(4), atol=0.01)
        self.assertIn("joining", stages)
        self.assertIn("3 scans in 2 group", repr(result))
        with self.assertRaisesRegex(ValueError, "1 guesses for 3 scans"):
            pcl_ia.align_all(scans, guesses=[None])
        with self.assertRaisesRegex(ValueError, "scans is of NoneType"):
            pcl_ia.align_all(None)

    def test_results_cross_a_process_pool(self):
        with ProcessPoolExecutor(1) as pool:
            result = pool.submit(pcl_ia.align, SOURCE, pcl_ia.Cloud(TARGET)).result()
        self.assert_right(result)
        self.assertRegex(str(result), r"converged.*\n distance to the surface .* confidence")

    def test_bad_input_names_its_cause(self):
        for change, cause in [({"source": SOURCE.T}, "source has the shape .*transpose"),
                              ({"target": None}, "target is of NoneType"), ({"target": [[1, 2], [3]]}, "target"),
                              ({"source": SOURCE * 1j}, "complex"), ({"source": SOURCE[:1]}, "source"),
                              ({"source": SOURCE * np.nan}, "source"), ({"model": "rigid"}, "model is 'rigid'"),
                              ({"guess": np.eye(3)}, "guess has the shape"), ({"min_confidence": 2}, "min_confidence"),
                              ({"pairs": [[0, 6000]]}, "index 6000"), ({"pairs": [[0.5, 1]]}, "integers"),
                              ({"source": "a.ply"}, "pcl_ia.read"), ({"source": np.ones((9, 4))}, "its coordinates"),
                              ({"source_colours": np.ones(7)}, "colours has the shape"), ({"progress": 1}, "progress")]:
            with self.assertRaisesRegex(ValueError, cause):
                pcl_ia.align(**{"source": SOURCE, "target": TARGET, **change})

    def test_every_keyword_is_looked_at(self):
        for function, arguments in ((pcl_ia.align, (SOURCE, TARGET)), (pcl_ia.align_all, ([SOURCE],))):
            for name in list(inspect.signature(function).parameters)[len(arguments):]:
                # Any text is a file's name, and the clouds' names matter only in a report.
                given = {"report": {"report": 1}, "names": {"report": "unwritten.html", "names": [1, 2, 3]}}
                with self.assertRaises(ValueError, msg=name):
                    function(*arguments, **given.get(name, {name: "nonsense"}))

    def test_a_callback_cancels_or_raises(self):
        self.assertEqual(pcl_ia.align(SOURCE, TARGET, **ENDLESS, progress=lambda _: False).stop_reason, "cancelled")
        with self.assertRaises(ZeroDivisionError):
            pcl_ia.align(SOURCE, TARGET, **ENDLESS, progress=lambda _: 1 / 0)

    def test_other_threads_run_and_ctrl_c_ends_it(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        times = []
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        with self.assertRaises(KeyboardInterrupt):
            pcl_ia.align(SOURCE, TARGET, **ENDLESS, progress=lambda state: times.append(state.seconds))
        self.assertLess(max(times, default=0), ENDLESS["time_limit"] / 2)

    def test_the_program_may_end_while_daemon_threads_align(self):
        program = """if True:
            import threading, time, pcl_ia
            from alignment_test import ENDLESS, SOURCE, TARGET
            begun = threading.Event()
            for options in ({}, {"progress": lambda _: begun.set()}):
                threading.Thread(target=pcl_ia.align, args=(SOURCE, TARGET), kwargs={**ENDLESS, **options},
                                 daemon=True).start()
            begun.wait()
            class Slow:
                def __del__(self, sleep=time.sleep):
                    sleep(0.3)
            slow = Slow()  # So that the threads wake during the exit."""
        done = subprocess.run([sys.executable, "-B", "-c", f"import sys; sys.path = {sys.path}\n{program}"],
                              capture_output=True)
        self.assertEqual((done.returncode, done.stderr), (0, b""))

    def test_the_version_is_the_packages(self):
        project = (Path(__file__).parents[2] / "pyproject.toml").read_text()
        self.assertEqual(re.findall('^version = "(.*)"', project, re.MULTILINE), [pcl_ia.__version__])


if __name__ == "__main__":
    unittest.main()
