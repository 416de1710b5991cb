"""Tests of fitting/. The argument is the path of pcl_ia_measure_case."""
import re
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
SHIPPED = observations.JUDGE / "weights.cpp"


def run(script, *arguments):
    command = [sys.executable, "-B", FITTING / script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def answers_in(folder):
    return [one for path in sorted(folder.glob("*.xz")) for one in observations.load(path) if one.is_answer]


def log_odds_of(answers, source):
    curves, weights = odds_model.read_weights(source.read_text())
    return odds_model.Design(curves, np.array([answer.evidence[0] for answer in answers]),
                             np.array([answer.is_planar for answer in answers])).log_odds(weights)[0]


class Simulated(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.scratch = tempfile.TemporaryDirectory()
        cls.folder = Path(cls.scratch.name)
        run("simulate_kinds.py", cls.folder / "cases", "landmarks", "figures", "corridors", "passages", "--count", 6)
        cls.report = run("fit_judge.py", *(cls.folder / "cases").iterdir(), "--program", PROGRAM,
                         "--measurements", cls.folder / "kept", "--output", cls.folder / "weights.cpp")
        cls.answers = answers_in(cls.folder / "kept")

    @classmethod
    def tearDownClass(cls):
        cls.scratch.cleanup()

    def test_the_library_and_the_fit_compute_the_same_function(self):
        printed = np.array([answer.log_odds for answer in self.answers])
        is_supported = printed > odds_model.NO_SUPPORT
        self.assertGreater(is_supported.sum(), 30)
        # Measurements are printed to two decimals, and the steepest curves rise by 50 in a unit.
        np.testing.assert_allclose(log_odds_of(self.answers, SHIPPED)[is_supported], printed[is_supported], atol=0.25)

    def test_the_written_weights_tell_right_answers_from_wrong_ones(self):
        log_odds = log_odds_of(self.answers, self.folder / "weights.cpp")
        is_right = np.array([answer.is_right[0] for answer in self.answers])
        self.assertGreater(np.median(log_odds[is_right]), 1)
        self.assertLess(np.median(log_odds[~is_right]), -1)

    def test_each_kind_is_reported(self):
        self.assertIn("| figures | 9 | 9 |", self.report)
        self.assertIn("| figures-units | 4 | 0 |", self.report)


class Table(unittest.TestCase):
    def test_one_command_gives_the_shipped_weights_again(self):
        with tempfile.TemporaryDirectory() as scratch:
            again = Path(scratch) / "weights.cpp"
            run("fit_judge.py", "--output", again)
            answers = answers_in(observations.TABLE)
            # Another processor rounds otherwise, and its descent ends a little elsewhere.
            differences = np.abs(log_odds_of(answers, again) - log_odds_of(answers, SHIPPED))
        self.assertLess(np.quantile(differences, 0.9), 0.3)

    def test_each_kind_has_its_source_named(self):
        named = set(re.findall(r"`([\w-]+)`", (observations.TABLE / "README.md").read_text()))
        kinds = {re.sub(r"(-recorded|-apart|-units)?\.jsonl\.xz", "", path.name)
                 for path in observations.TABLE.glob("*.xz")}
        self.assertGreater(len(kinds), 40)
        self.assertEqual(kinds - named, set())


if __name__ == "__main__":
    unittest.main()
