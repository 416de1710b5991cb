"""Tests of fitting/. The argument is the path of pcl_ia_measure_case."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

FITTING = Path(__file__).resolve().parents[2] / "fitting"
sys.path.insert(0, str(FITTING))
try:
    import numpy as np
    import observations
    import odds_model
except ImportError as missing:
    print(f"Skipped: {missing}")
    sys.exit(77)

PROGRAM = Path(sys.argv.pop())


def run(script, *arguments):
    command = [sys.executable, "-B", FITTING / script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def read_weights(path):
    """The curves of a generated file, and the weights that give their values."""
    curves = odds_model.curves_in(path.read_text())
    return curves, np.array([curve.held for curve in curves])


class Fitting(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.scratch = tempfile.TemporaryDirectory()
        cls.folder = Path(cls.scratch.name)
        run("simulate_kinds.py", cls.folder / "cases", "landmarks", "figures", "corridors", "--count", 6)
        cls.report = run("fit_judge.py", *(cls.folder / "cases").iterdir(), "--program", PROGRAM,
                         "--measurements", cls.folder / "kept", "--output", cls.folder / "weights.cpp")
        cls.snapshots = [one for path in (cls.folder / "kept").iterdir() for one in observations.load(path)]

    @classmethod
    def tearDownClass(cls):
        cls.scratch.cleanup()

    def test_the_library_and_the_fit_compute_the_same_function(self):
        curves, weights = read_weights(observations.JUDGE / "weights.cpp")
        self.assertEqual([(curve.term, curve.measure) for curve in curves],
                         [(term, name) for term in odds_model.TERMS for name in odds_model.measures_of(term)])
        answers = [snapshot for snapshot in self.snapshots if snapshot.is_answer]
        design = odds_model.Design(curves, np.array([answer.evidence[0] for answer in answers]),
                                   np.array([answer.is_planar for answer in answers]))
        printed = np.array([answer.log_odds for answer in answers])
        is_supported = printed > odds_model.NO_SUPPORT
        self.assertGreater(is_supported.sum(), 30)
        np.testing.assert_allclose(design.log_odds(weights)[0][is_supported], printed[is_supported], atol=0.01)

    def test_the_written_weights_tell_right_answers_from_wrong_ones(self):
        curves, weights = read_weights(self.folder / "weights.cpp")
        confidence, is_right = odds_model.confidences(odds_model.Sample(curves, self.snapshots), weights)
        self.assertGreater(np.median(confidence[is_right]), 0.9)
        self.assertLess(np.median(confidence[~is_right]), 0.1)

    def test_one_term_is_fitted_alone(self):
        run("fit_judge.py", "--measurements", self.folder / "kept", "--output", self.folder / "one.cpp", "--quick",
            "--only", "points")
        shipped = (observations.JUDGE / "weights.cpp").read_text().splitlines()
        changed = [line for line in (self.folder / "one.cpp").read_text().splitlines() if line not in shipped]
        self.assertEqual(["OddsTerm::points" in line for line in changed], [True, True])

    def test_each_kind_is_reported(self):
        self.assertIn("| figures | 9 | 9 |", self.report)
        self.assertIn("| landmarks-apart | 4 | 0 |", self.report)


if __name__ == "__main__":
    unittest.main()
