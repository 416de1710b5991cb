#!/usr/bin/python3
"""Fits the judge's log odds on the table in fitting/measurements, and writes judge/weights.cpp.

Folders of cases that are named are measured first, and replace their kinds in the table. Each is one kind of
input, in the format of docs/benchmarks.md. An empty file in it may say more:
  symmetric  any pose that lays the probes on the target is right
  partly     not all copies in a scene have a true pose
  far        the guesses are beyond the reach of a local search, so none is run
  fine       only a detail tells the poses apart, which the search's samples cannot show; so only answers are kept
"""
import argparse
import os
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Sums then round alike on any number of cores.

import numpy as np  # noqa: E402
from observations import JUDGE, MEASURES, TABLE, Flags, Floats, Snapshot, load, measure, store  # noqa: E402
from odds_model import SEGMENTS, Curve, Sample, applies, curves_for, fit, log_loss, verdicts  # noqa: E402
from scipy.special import expit, logit  # noqa: E402

CONVERGED, SURE = 0.65, 0.99
FOLDS = 5
SCALES = np.arange(8, 16) / 10  # For the calibration. A lower one leaves too few right answers sure.
PREAMBLE = """// Written by fitting/fit_judge.py. Do not edit; fit again.

#include <pcl_ia_registration/judge/log_odds.h>

namespace pcl_ia {

const std::vector<Curve>& fitted_curves() {
  // clang-format off
  static const std::vector<Curve> curves{
"""
POSTAMBLE = """  };
  // clang-format on
  return curves;
}

double fitted_calibration() {
  return SCALE;
}

}  // namespace pcl_ia
"""


def source_of(sample: Sample, weights: Floats, scale: float) -> str:
    evidence, rows = sample.winners(weights)
    is_right = sample.is_right[rows]
    lines = []
    for curve, own in zip(sample.curves, weights):
        knots = np.full((SEGMENTS + 1, len(MEASURES)), np.linspace(curve.low, curve.high, SEGMENTS + 1)[:, None])
        values = ",".join(f"{value:7.2f}" for value in curve.basis(knots) @ own)
        is_measured = ~np.isnan(evidence[:, MEASURES.index(curve.measure)])
        usual = curve.basis(evidence[is_right & is_measured & applies(curve.term, evidence, sample.is_planar)]) @ own
        names = f"{{OddsTerm::{curve.term + ',':11}Measure::{curve.measure + ',':18}"
        lines.append(f"    {names}{curve.low:4.1f},{curve.high:5.1f}, {{{values}}},"
                     f"{np.median(usual) if len(usual) else 0:7.2f}}},\n")
    return PREAMBLE + "".join(lines) + POSTAMBLE.replace("SCALE", f"{scale:.1f}")


def errors_of(confidence: Floats, is_right: Flags) -> str:
    counts = (~is_right & (confidence >= CONVERGED), is_right & (confidence < CONVERGED), confidence >= SURE,
              ~is_right & (confidence >= SURE))
    return " | ".join(str(np.sum(flags)) for flags in counts)


def chart_of(points: list[tuple[float, float]]) -> str:
    """The observed share of right answers against the predicted one, as SVG. Both axes are in log odds."""
    def at(share: float) -> float:
        return round(200 + 24 * float(np.clip(logit(share), -7, 7)), 1)

    parts = ['<rect width="440" height="420" fill="white"/>',
             '<path d="M72 368L408 32" stroke="#999" stroke-dasharray="4 3"/>',
             '<text x="240" y="410">Predicted: mean confidence</text>',
             '<text transform="translate(16 200) rotate(-90)">Observed: share that is right</text>']
    for tick in (0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999):
        x, y = 40 + at(tick), 400 - at(tick)
        parts += [f'<path d="M{x:g} 32V368M72 {y:g}H408" stroke="#e4e4e4"/>',
                  f'<text x="{x:g}" y="386">{tick}</text><text x="48" y="{y + 4:g}">{tick}</text>']
    parts += [f'<circle cx="{40 + at(predicted):g}" cy="{400 - at(observed):g}" r="4" fill="#1f6fb2"/>'
              for predicted, observed in points]
    return ('<svg xmlns="http://www.w3.org/2000/svg" width="440" height="420" font-family="sans-serif" '
            'font-size="12" text-anchor="middle">\n' + "\n".join(parts) + "\n</svg>\n")


def family_of(kind: str) -> str:
    """Kinds that begin with the same word share their scans or their generator."""
    return re.split("[-/]", kind)[0]


@dataclass
class Fold:
    """Some families, and the weights that were fitted without them."""

    answers: list[Snapshot]
    weights: Floats


def fit_without(curves: list[Curve], snapshots: list[Snapshot], families: list[str]) -> Fold:
    others = [snapshot for snapshot in snapshots if family_of(snapshot.kind) not in families]
    return Fold([snapshot for snapshot in snapshots if snapshot.is_answer and family_of(snapshot.kind) in families],
                fit(Sample(curves, others or snapshots)))


def left_out(curves: list[Curve], folds: list[Fold]) -> tuple[Floats, Flags, Flags]:
    """Each answer's log odds by the fit that has not seen its family; whether it is right; or a near miss."""
    log_odds, is_right = zip(*(verdicts(Sample(curves, fold.answers), fold.weights) for fold in folds))
    is_near_miss = np.array([answer.is_near_miss[0] for fold in folds for answer in fold.answers])
    return np.concatenate(log_odds), np.concatenate(is_right), is_near_miss


def calibrated(log_odds: Floats, scale: float) -> Floats:
    """As in judge/log_odds.cpp. It turns about the bar for convergence, and so changes no verdict."""
    return np.array(logit(CONVERGED) + scale * (log_odds - logit(CONVERGED)))


def calibrated_scale(log_odds: Floats, is_right: Flags, is_near_miss: Flags) -> float:
    """The likeliest for the left-out answers that are neither refused nor sure.

    Beyond those, the errors are of kinds that are unlike all others, and no scale mends them.
    """
    is_open = (log_odds > 0) & (log_odds < logit(SURE)) & ~is_near_miss
    losses = [log_loss(calibrated(log_odds[is_open], scale), is_right[is_open], np.ones(is_open.sum()))
              for scale in SCALES]
    return float(SCALES[np.argmin(losses)]) if is_open.any() else 1.0


def report(kinds: list[str], confidence: Floats, is_right: Flags, is_near_miss: Flags) -> str:
    """Prints how the answers of each kind were judged, and returns the chart of all."""
    print("| Kind | Answers | Right | Wrong but converged | Right but refused | Sure | Sure but wrong |")
    print("|---" * 7 + "|")
    for kind in [*sorted(set(kinds)), "all"]:
        own = np.array([kind in (other, "all") for other in kinds])
        print(f"| {kind} | {own.sum()} | {is_right[own].sum()} | {errors_of(confidence[own], is_right[own])} |")
    print("\n| Confidence | Answers | Predicted | Right | Right or a near miss |\n" + "|---" * 5 + "|")
    edges = (0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1)
    bins = np.digitize(confidence, edges[1:-1])
    points = {k: (confidence[bins == k].mean(), is_right[bins == k].mean()) for k in np.unique(bins)}
    for k, (predicted, observed) in points.items():
        print(f"| {edges[k]} to {edges[k + 1]} | {np.sum(bins == k)} | {predicted:.3f} | {observed:.3f} | "
              f"{(is_right | is_near_miss)[bins == k].mean():.3f} |")
    return chart_of(list(points.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--program", type=Path, default=Path("build/bin/pcl_ia_measure_case"))
    parser.add_argument("--measurements", type=Path, default=TABLE, help="the table's folder")
    parser.add_argument("--output", type=Path, default=JUDGE / "weights.cpp")
    parser.add_argument("--chart", type=Path, help="draw the observed share of right answers against the predicted")
    arguments = parser.parse_args()
    arguments.measurements.mkdir(parents=True, exist_ok=True)
    for folder in arguments.folders:
        store(measure(arguments.program, folder), arguments.measurements / f"{folder.name}.jsonl.xz")
    snapshots = [snapshot for path in sorted(arguments.measurements.glob("*.jsonl.xz")) for snapshot in load(path)]
    if not snapshots:
        parser.error("there are no cases to fit on")
    curves, families = curves_for(snapshots), sorted({family_of(snapshot.kind) for snapshot in snapshots})
    with ProcessPoolExecutor() as pool:
        whole, *folds = pool.map(fit_without, repeat(curves), repeat(snapshots),
                                 [[], *(families[k::FOLDS] for k in range(min(FOLDS, len(families))))])
    log_odds, is_right, is_near_miss = left_out(curves, folds)
    scale = calibrated_scale(log_odds, is_right, is_near_miss)
    arguments.output.write_text(source_of(Sample(curves, snapshots), whole.weights, scale))
    print(f"The log odds are scaled by {scale}. Each kind is judged by a fit without its family.\n")
    chart = report([answer.kind.split("/")[0] for fold in folds for answer in fold.answers],
                   expit(calibrated(log_odds, scale)), is_right, is_near_miss)
    if arguments.chart:
        arguments.chart.write_text(chart)


if __name__ == "__main__":
    main()
