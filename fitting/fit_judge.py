#!/usr/bin/python3
"""Fits the judge's log odds on folders of cases, and writes judge/weights.cpp.

Each folder is one kind of input, in the format of docs/benchmarks.md. In one that holds a file
named "symmetric", any pose that lays the probes on the target is right. A file named "partly" says that
not all copies in a scene have a true pose.
"""
import argparse
import json
import re
from pathlib import Path

import numpy as np
from observations import JUDGE, MEASURES, Flags, Floats, Snapshot, load, measure
from odds_model import SEGMENTS, Curve, Sample, applies, confidences, curves_for, curves_in, fit
from scipy.special import logit

CONVERGED, SURE = 0.65, 0.99
FOLDS = 8  # Every eighth kind is left out at once, since a fit takes a minute.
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

}  // namespace pcl_ia
"""


def source_of(sample: Sample, weights: Floats, shipped: str) -> str:
    """The lines of held curves are those of the shipped source."""
    evidence, rows = sample.winners(weights)
    is_right = sample.is_right[rows]
    lines = []
    for curve, own in zip(sample.curves, weights):
        if curve.held is not None:
            lines += re.findall(rf".*OddsTerm::{curve.term}, *Measure::{curve.measure},.*\n", shipped)
            continue
        knots = np.full((SEGMENTS + 1, len(MEASURES)), np.linspace(curve.low, curve.high, SEGMENTS + 1)[:, None])
        values = ",".join(f"{value:7.2f}" for value in curve.basis(knots) @ own)
        is_measured = ~np.isnan(evidence[:, MEASURES.index(curve.measure)])
        usual = curve.basis(evidence[is_right & is_measured & applies(curve.term, evidence, sample.is_planar)]) @ own
        names = f"{{OddsTerm::{curve.term + ',':11}Measure::{curve.measure + ',':18}"
        lines.append(f"    {names}{curve.low:4.1f},{curve.high:5.1f}, {{{values}}},"
                     f"{np.median(usual) if len(usual) else 0:7.2f}}},\n")
    return PREAMBLE + "".join(lines) + POSTAMBLE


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


def report(curves: list[Curve], snapshots: list[Snapshot], weights: Floats, leaves_out: bool) -> str:
    """Prints each kind's answers, judged by the weights or by a fit without the kind. Returns their chart."""
    print("| Kind | Answers | Right | Wrong but converged | Right but refused | Sure | Sure but wrong |")
    print("|---" * 7 + "|")
    kinds = sorted({snapshot.kind.split("/")[0] for snapshot in snapshots})
    folds = {snapshot.kind: kinds.index(snapshot.kind.split("/")[0]) % FOLDS for snapshot in snapshots}
    fits = [fit(Sample(curves, [snapshot for snapshot in snapshots if folds[snapshot.kind] != fold]))
            if leaves_out and len(kinds) > 1 else weights for fold in range(min(FOLDS, len(kinds)))]
    pooled = []
    for k, kind in enumerate(kinds):
        own = [snapshot for snapshot in snapshots if snapshot.kind.split("/")[0] == kind]
        confidence, is_right = confidences(Sample(curves, own), fits[k % FOLDS])
        pooled.append(np.c_[confidence, is_right])
        print(f"| {kind} | {len(is_right)} | {is_right.sum()} | {errors_of(confidence, is_right)} |")
    confidence, right = np.vstack(pooled).T
    print("\n| Confidence | Answers | Predicted | Observed |\n" + "|---" * 4 + "|")
    edges = (0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1)
    bins = np.digitize(confidence, edges[1:-1])
    points = {k: (confidence[bins == k].mean(), right[bins == k].mean()) for k in np.unique(bins)}
    for k, (predicted, observed) in points.items():
        print(f"| {edges[k]} to {edges[k + 1]} | {np.sum(bins == k)} | {predicted:.3f} | {observed:.3f} |")
    return chart_of(list(points.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--program", type=Path, default=Path("build/bin/pcl_ia_measure_case"))
    parser.add_argument("--measurements", type=Path, default=Path("build/measurements"),
                        help="a folder that keeps them; a kind that it holds is not measured again")
    parser.add_argument("--output", type=Path, default=JUDGE / "weights.cpp")
    parser.add_argument("--chart", type=Path, help="draw the observed share of right answers against the predicted")
    parser.add_argument("--quick", action="store_true", help="report without leaving each kind out")
    parser.add_argument("--only", nargs="+", metavar="NAME",
                        help="fit the curves of these terms or measurements, and keep the rest as they are shipped")
    arguments = parser.parse_args()
    arguments.measurements.mkdir(parents=True, exist_ok=True)
    for folder in arguments.folders:
        kept = arguments.measurements / f"{folder.name}.jsonl"
        if not kept.exists():
            kept.write_text("".join(json.dumps(record) + "\n" for record in measure(arguments.program, folder)))
    snapshots = [snapshot for path in sorted(arguments.measurements.glob("*.jsonl")) for snapshot in load(path)]
    if not snapshots:
        parser.error("there are no cases to fit on")
    shipped = (JUDGE / "weights.cpp").read_text()
    held = {(curve.term, curve.measure): curve for curve in curves_in(shipped)
            if arguments.only and not {curve.term, curve.measure} & {*arguments.only}}
    sample = Sample([held.get((curve.term, curve.measure), curve) for curve in curves_for(snapshots)], snapshots)
    weights = fit(sample)
    arguments.output.write_text(source_of(sample, weights, shipped))
    chart = report(sample.curves, snapshots, weights, not arguments.quick)
    if arguments.chart:
        arguments.chart.write_text(chart)


if __name__ == "__main__":
    main()
