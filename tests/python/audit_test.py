"""Evaluation, reasons, reports, and other libraries' objects."""
import pickle
import tempfile
import unittest
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pcl_ia
from shapes import MOTION, WEDGE, WEDGE_FACES, lump, moved, on_wedge

SOURCE, TARGET = lump(6000, 1), moved(MOTION, lump(6000, 2))


class Tensor:
    """As Open3D's: no array until it is asked."""

    def __init__(self, array):
        self.cpu = lambda: SimpleNamespace(numpy=lambda: array)
        self.numpy = None


class Audit(unittest.TestCase):
    def test_a_pose_is_scored_and_not_moved(self):
        result = pcl_ia.evaluate(SOURCE, TARGET, MOTION)
        self.assertEqual((result.converged, result.reason), (True, "none"))
        np.testing.assert_array_equal(result.transformation, MOTION)
        off = pcl_ia.evaluate(SOURCE, TARGET, MOTION + 0.05 * np.eye(4, k=3))
        self.assertEqual(off.reason, "misplaced")
        self.assertAlmostEqual(off.correction, 0.05, delta=0.005)
        self.assertEqual(pickle.loads(pickle.dumps(off)).correction, off.correction)

    def test_refusals_and_errors_have_reasons(self):
        result = pcl_ia.align(SOURCE, 25.4 * TARGET)
        self.assertEqual((result.reason, result.unit_factor), ("units", 25.4))
        self.assertIn("<th>reason</th><td>units</td>", result._repr_html_())
        with self.assertRaises(ValueError) as raised:
            pcl_ia.align(SOURCE, TARGET[:2])
        self.assertEqual(raised.exception.reason, "bad_target")

    def test_a_set_is_audited_and_reported(self):
        scans = [SOURCE, TARGET, lump(6000, 3)]
        poses = [np.eye(4), np.linalg.inv(MOTION), np.eye(4) + np.eye(4, k=3) / 9]
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder) / "set.html"
            audit = pcl_ia.align_all(scans, guesses=poses, evaluate=True, distances=True, report=page, names="abc")
            self.assertIn("Check 3. c.", page.read_text())
            with self.assertRaisesRegex(ValueError, "nowhere"):
                pcl_ia.align_all(scans, report=Path(folder) / "nowhere" / "set.html")
        self.assertEqual([scan.suspect for scan in audit.scans], [False, False, True])
        self.assertGreater(np.median(audit.scans[2].distances), 3 * np.median(audit.scans[0].distances))

    def test_information_is_restated(self):
        information = np.diag([1.0, 2, 3, 4, 5, 6])
        np.testing.assert_allclose(np.diag(pcl_ia.restate(information, np.eye(4), "gtsam")), [4, 5, 6, 1, 2, 3])
        np.testing.assert_allclose(pcl_ia.restate(information, MOTION, "ros") @ information, np.eye(6), atol=1e-12)
        with self.assertRaisesRegex(ValueError, "convention"):
            pcl_ia.restate(information, MOTION, "ceres")

    def test_clouds_of_other_libraries_are_taken_by_their_attributes(self):
        none = np.empty((0, 3))
        for source in (SimpleNamespace(points=SOURCE, normals=none, colors=none, has_normals=None), Tensor(SOURCE),
                       SimpleNamespace(device=0, point={"positions": Tensor(SOURCE)}),
                       SimpleNamespace(vertices=SOURCE, colors=none)):
            np.testing.assert_allclose(pcl_ia.align(source, TARGET).transformation, MOTION, atol=0.01)

    def test_so_are_their_meshes(self):
        for mesh in (SimpleNamespace(vertices=WEDGE, faces=WEDGE_FACES),
                     SimpleNamespace(vertices=WEDGE, triangles=WEDGE_FACES, vertex_colors=np.empty((0, 3))),
                     SimpleNamespace(device=0, vertex={"positions": Tensor(WEDGE)},
                                     triangle={"indices": Tensor(WEDGE_FACES)})):
            distances = pcl_ia.align(on_wedge(3000), mesh, distances=True).distances
            self.assertLess(np.abs(distances).max(), 0.02)
            self.assertGreater(len(np.unique(distances)), 100)


if __name__ == "__main__":
    unittest.main()
