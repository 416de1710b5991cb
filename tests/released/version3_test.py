"""Release 0.3's Python module, and what it pickled. Never change a line here; only add."""
import dataclasses
import inspect
import pickle
import unittest
from pathlib import Path

import numpy as np
import pcl_ia

SAVED = Path(__file__).parent / "version3"
TRUTH = np.array([[0, -1, 0, 5], [1, 0, 0, -2], [0, 0, 1, 1], [0, 0, 0, 1]])
# Those before the * may be passed by position.
PARAMETERS = {
    "align": "source target model * guess search max_rotation max_translation max_origin_translation "
             "min_scale max_scale allow_mirror instances pairs matches overlap noise source_colours "
             "target_colours ignore_colours min_confidence distances max_iterations max_distance reciprocal "
             "certify gap within solver epsilon max_facets assignment effort threads time_limit progress",
    "align_all": "scans model * guesses search max_rotation max_translation max_origin_translation noise "
                 "ignore_colours min_confidence effort threads time_limit progress",
    "read": "path columns mesh_points *",
    "write": "path cloud *",
    "Cloud": "points * normals colours faces origin fields mesh_points",
    "Mesh": "vertices faces * colours mesh_points",
}
FIELDS = {
    "Instance": "transformation confidence visible_share ambiguous rmse information",
    "Join": "source target transformation confidence overlap information",
    "PlacedScan": "transformation group message",
    "Problem": "source_size target_size matches sampled within",
    "Progress": "stage seconds transformation energy lower_bound scan_poses scan_groups",
    "Result": "transformation converged confidence message ambiguous free_directions runners_up instances "
              "mirrored overlap rmse noise source_noise target_noise used_colours information matches "
              "iterations distances inliers energy lower_bound certified problem stop_reason seconds "
              "stage_seconds",
    "RunnerUp": "transformation relative_score",
    "ScanSetResult": "scans joins groups stop_reason seconds alignments",
}


class Released3(unittest.TestCase):
    saved = pickle.loads((SAVED / "objects.pickle").read_bytes())

    def test_names_stay(self):
        self.assertLessEqual({*PARAMETERS, *FIELDS, "__version__"}, set(pcl_ia.__all__))
        for name, words in PARAMETERS.items():
            positions, keywords = (part.split() for part in words.split("*"))
            now = list(inspect.signature(getattr(pcl_ia, name)).parameters)
            self.assertEqual(now[:len(positions)], positions)
            self.assertLessEqual(set(keywords), set(now))
        for name, words in FIELDS.items():
            now = [field.name for field in dataclasses.fields(getattr(pcl_ia, name))]
            self.assertEqual(now[:len(words.split())], words.split())

    def test_pickled_results_open_whole(self):
        result, scans = self.saved["result"], self.saved["scans"]
        for one in (result, result.problem, *result.runners_up, *result.instances, scans, *scans.scans, *scans.joins,
                    self.saved["progress"]):
            for field in dataclasses.fields(one):
                self.assertTrue(hasattr(one, field.name), field.name)
            self.assertTrue(repr(one))
        for pose in (result, result.instances[0], scans.scans[1], self.saved["progress"]):
            np.testing.assert_allclose(pose.transformation, TRUTH, atol=1e-9)
        self.assertEqual((result.converged, len(result.distances), len(scans.joins)), (True, 24, 3))

    def test_pickled_clouds_open_whole(self):
        cloud, mesh = self.saved["cloud"], self.saved["mesh"]
        np.testing.assert_array_equal(cloud.points, np.loadtxt(SAVED / "source.xyz", skiprows=1)[:, :3])
        np.testing.assert_array_equal(cloud.fields["intensity"], 10 * np.arange(24))
        np.testing.assert_allclose(cloud.normals[1], [0, 0.6, 0.8], atol=1e-6)
        self.assertIsNone(cloud.origin)
        self.assertEqual((mesh.faces.tolist()[3], mesh.colours.shape), ([2, 0, 3], (4, 3)))
        target = cloud.updated(np.loadtxt(SAVED / "target.xyz"))
        np.testing.assert_allclose(pcl_ia.align(cloud, target).transformation, TRUTH, atol=1e-4)
        np.testing.assert_allclose(cloud.transformed(TRUTH).points, target.points, atol=1e-4)


if __name__ == "__main__":
    unittest.main()
