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

    def test_a_pickled_cloud_is_written_as_the_original_is(self):
        (self.folder / "grid.pcd").write_text("FIELDS x y z\nWIDTH 2\nHEIGHT 2\nVIEWPOINT 1 2 3 0 1 0 0\nDATA ascii\n"
                                              "0 0 1\n1 0 1\nnan nan nan\n1 1 2\n")
        (self.folder / "dem.asc").write_text("ncols 2 nrows 2 xllcorner 8 yllcorner 4 cellsize 1 5 6 7 9")
        (self.folder / "dem.prj").write_text('PROJCS["site",UNIT["metre",1]]')
        (self.folder / "names.csv").write_bytes(b"x,y,z,name\n1,2,3,k\xe9rb\n4,5,7,wall\n")
        (self.folder / "mesh.obj").write_text("usemtl steel\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n")
        for name, extension, kept in [("grid.pcd", ".pcd", b"HEIGHT 2"), ("dem.asc", ".las", b"PROJCS"),
                                      ("names.csv", ".csv", b"k\xe9rb"), ("mesh.obj", ".obj", b"steel")]:
            cloud = pcl_ia.read(self.folder / name)
            cloud = cloud.transformed(MOTION, cloud)
            path = self.folder / ("out" + extension)
            pcl_ia.write(path, cloud)
            expected = path.read_bytes()
            self.assertIn(kept, expected)
            for protocol in (0, pickle.HIGHEST_PROTOCOL):
                pcl_ia.write(path, pickle.loads(pickle.dumps(cloud, protocol)))
                self.assertEqual(path.read_bytes(), expected, name)
        self.assertIsInstance(pickle.loads(pickle.dumps(pcl_ia.Mesh(WEDGE, WEDGE_FACES, mesh_points=9))), pcl_ia.Mesh)

    def test_a_cloud_is_an_array_of_its_points_and_takes_an_alpha(self):
        cloud = pcl_ia.Cloud(WEDGE, colours=np.c_[self.colours, np.full(4, 9, np.uint8)])
        np.testing.assert_array_equal(np.asarray(cloud), WEDGE)
        np.testing.assert_allclose(cloud.colours, self.colours / 255)
        np.testing.assert_array_equal(cloud.fields["alpha"], [9] * 4)

    def test_a_cloud_has_its_own_points_and_they_outlive_it(self):
        given = WEDGE.copy()
        points = pcl_ia.Cloud(given).points
        given[:] = 0
        np.testing.assert_array_equal(points, WEDGE)

    def test_what_a_cloud_hands_back_can_be_written_to_without_changing_it(self):
        cloud = pcl_ia.Cloud(WEDGE)
        for points in (cloud.points, np.asarray(cloud)):
            points[:] = 0
        np.testing.assert_array_equal(cloud.points, WEDGE)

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
                            (lambda: pcl_ia.Cloud(WEDGE, fields=[1]), "fields is of list"),
                            (lambda: pcl_ia.write(f"{self.folder}/a.txt\0.ply", WEDGE), "a file's name"),
                            (lambda: pcl_ia.write(WEDGE, "a.ply"), "a file's name"),
                            (lambda: self.cloud.transformed(MOTION.T), "transposed"),
                            (lambda: pcl_ia.Cloud(WEDGE, origin=[1]), "origin")]:
            with self.assertRaisesRegex(ValueError, cause):
                call()


if __name__ == "__main__":
    unittest.main()
