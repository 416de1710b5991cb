"""Tests of pcl_ia.Cloud and of files."""
import pickle
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pcl_ia
from shapes import MOTION, WEDGE, WEDGE_FACES, moved


class Clouds(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.colours = np.array([[255, 0, 51]] * 4, np.uint8)
        self.cloud = pcl_ia.Cloud(WEDGE, normals=np.eye(4)[:, :3], colours=self.colours,
                                  fields={"ring": np.arange(4, dtype=">u2")})

    def test_files_keep_what_a_cloud_has(self):
        for name in ("a.pcd", "a.ply", "a.las", "a.csv"):
            pcl_ia.write(self.folder / name, self.cloud.transformed(MOTION))
            again = pcl_ia.read(self.folder / name)
            np.testing.assert_allclose(again.points, moved(MOTION, WEDGE), atol=1e-6)
            np.testing.assert_allclose(again.normals[:3], MOTION[:3, :3].T, atol=1e-6)
            np.testing.assert_allclose(again.colours, self.colours / 255)
            np.testing.assert_array_equal(again.fields["ring"], np.arange(4))

    def test_a_mesh_is_written_and_pickled_with_its_faces(self):
        for faces in (WEDGE_FACES, [[0, 1, 2, 3], [0, 1, 3]]):
            pcl_ia.write(str(self.folder / "a.obj"), pcl_ia.Mesh(WEDGE, faces, mesh_points=100))
            again = pickle.loads(pickle.dumps(pcl_ia.read(self.folder / "a.obj")))
            self.assertEqual([list(face) for face in again.faces], [list(face) for face in faces])
        self.assertIn("4 points and 2 faces", repr(again))

    def test_a_cloud_has_its_own_points_and_they_outlive_it(self):
        given = WEDGE.copy()
        points = pcl_ia.Cloud(given).points
        given[:] = 0
        np.testing.assert_array_equal(points, WEDGE)
        self.assertFalse(points.flags.writeable)

    def test_guesses_and_losses_are_warnings(self):
        (self.folder / "a.txt").write_bytes(b"1.5 2 3 4 k\xe9rb\n5 6 7 9 wall\n")
        with self.assertWarnsRegex(UserWarning, "a.txt: guessed"):
            pcl_ia.read(self.folder / "a.txt")
        chosen = pcl_ia.read(self.folder / "a.txt", columns=[2, 3, 4])
        self.assertEqual(chosen.points.tolist(), [[2, 3, 4], [6, 7, 9]])
        self.assertEqual(chosen.fields["column5"][1], "wall")
        with self.assertWarnsRegex(UserWarning, "cannot hold.*ring"):
            pcl_ia.write(self.folder / "a.pts", self.cloud)

    def test_bad_input_names_its_cause(self):
        for call, cause in [(lambda: pcl_ia.read(self.folder / "absent\udce9.ply"), "absent.*cannot be opened"),
                            (lambda: pcl_ia.write(self.folder / "a.dxf", WEDGE), "extension"),
                            (lambda: pcl_ia.write(self.folder / "a.ply", WEDGE[:0]), "no points"),
                            (lambda: pcl_ia.Mesh(WEDGE, [[0, 1, 4]]), "index 4"),
                            (lambda: pcl_ia.Mesh(WEDGE, [0, 1, 2]), "a row of vertex indices"),
                            (lambda: pcl_ia.Mesh(WEDGE, []), "no faces"),
                            (lambda: pcl_ia.Cloud(WEDGE, normals=WEDGE[:3]), "normals has the shape"),
                            (lambda: pcl_ia.Cloud(WEDGE, fields={"a": [1]}), "field 'a'"),
                            (lambda: pcl_ia.Cloud(WEDGE, fields={"a": [1j] * 4}), "field 'a'"),
                            (lambda: pcl_ia.Cloud(WEDGE, origin=[1]), "origin")]:
            with self.assertRaisesRegex(ValueError, cause):
                call()


if __name__ == "__main__":
    unittest.main()
