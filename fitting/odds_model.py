"""The function of judge/log_odds.h, and its fit by maximum likelihood."""
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from observations import MEASURES, Flags, Floats, Snapshot
from scipy.optimize import minimize
from scipy.special import expit

# Each term's measurements: + if more can only speak for a pose, - if against it. An explanation
# applies if its first measurement does. A ? marks one that says something by applying at all.
TERMS = {
    "points": "+coincidence +matched_share -free_space",
    "contained": "+proximity +contrast -scatter -places",
    "loose": "+proximity +contrast -scatter -places +constraint",
    "surfaces": "+overlap +overlap_count +inlier_share +constraint +relief -offset -crossing -back_facing? "
                "-free_space? -scatter +contrast +proximity -places -texture_mismatch -normal_error",
    "curves": "+overlap +overlap_count +inlier_share +constraint -offset -crossing -back_facing? -free_space? "
              "-scatter +contrast +proximity -places -texture_mismatch -normal_error",
    "sliding": "-freedom +overlap +overlap_count -offset -free_space? +contrast +proximity -places -scatter "
               "+nearness -normal_error -texture_mismatch",
    "model": "+visible_share +visible_count -past_outline -model_free_space -deep_free_space +contrast +constraint",
    "prior": "+nearness",
    "winner": "+lead? +lead_over_chance +arrivals -mirror_lead +fit_inliers? -fit_noise -fit_excess "
              "-fit_conflict?",
}
EXPLANATIONS = list(TERMS)[:-2]
SEGMENTS = 6
RANKED = 8  # As in judge/decide.cpp.
NO_SUPPORT = -1e3
# These are not taken from the data: each is the range in which the measurement decides.
RANGES = {"lead": (-0.5, 5.5), "lead_over_chance": (0.0, 6.0), "nearness": (0.0, 3.0), "coincidence": (0.2, 1.0),
          "mirror_lead": (-3.0, 9.0), "scatter": (0.0, 0.8), "visible_count": (2.8, 8.2)}
# The curves of these are 0 at their low end, where they say nothing. The others are 0 in the middle.
FROM_ZERO = ("nearness", "mirror_lead", "free_space")
# The precisions of Gaussian priors on a segment's rise, on its change from the last, and on a level.
RISE, BEND, LEVEL = 0.4, 1.0, 0.003
# The prior's mean for a rise. Where two measurements tell the same on these cases, both keep a say.
USUAL_RISE = 0.5
# Among the minima of one pair, a difference in log odds counts for more than it does between pairs.
SHARPNESS = 1.5
RANKING = 0.6  # The weight of the choice among them, beside that of the verdict.
# The weights of a case's answer and of a pair that has no right pose. All rounds of its search weigh 1.
ANSWER, UNRELATED = 2.0, 1.5
# The share of poses that are wrong for a reason that no measurement sees. Else those would flatten every curve.
UNSEEN = 0.02
CONTAINED = 3.0  # The proximity from which a right pose teaches the start of that explanation.


@dataclass
class Curve:
    term: str
    measure: str
    sign: int
    low: float
    high: float
    has_level: bool

    def basis(self, evidence: Floats) -> Floats:
        """A column for the curve's middle value, and one for each segment's rise."""
        values = evidence[:, MEASURES.index(self.measure)]
        place = SEGMENTS * (values - self.low) / (self.high - self.low)
        steps = np.arange(SEGMENTS)
        anchor = 0 if self.measure in FROM_ZERO else SEGMENTS // 2
        ramps: Floats = np.clip(place[:, None] - steps, 0, 1) - (steps < anchor)
        level = np.full(len(values), float(self.has_level))
        return np.where(np.isnan(values)[:, None], 0.0, np.c_[level, self.sign * ramps])


def measures_of(term: str) -> list[str]:
    return [word.strip("+-?") for word in TERMS[term].split()]


def applies(term: str, evidence: Floats, is_planar: Flags) -> Flags:
    if term not in EXPLANATIONS:
        return np.ones(len(evidence), bool)
    present: Flags = ~np.isnan(evidence[:, MEASURES.index(measures_of(term)[0])])
    return present & {"surfaces": ~is_planar, "curves": is_planar}.get(term, present)


def curves_for(snapshots: list[Snapshot]) -> list[Curve]:
    """Each spans what its measurement reaches in right poses, and a little more on the bad side."""
    evidence = np.vstack([snapshot.evidence[snapshot.is_right] for snapshot in snapshots])
    is_planar = np.repeat([s.is_planar for s in snapshots], [s.is_right.sum() for s in snapshots])
    curves = []
    for term, words in TERMS.items():
        for k, (word, measure) in enumerate(zip(words.split(), measures_of(term))):
            values = evidence[applies(term, evidence, is_planar), MEASURES.index(measure)]
            values = values[~np.isnan(values)]
            low, high = np.quantile(values, [0.01, 0.99]) if len(values) else (0, 1)
            margin = (high - low) / 4
            low, high = RANGES.get(measure, (low - margin, high) if word[0] == "+" else (low, high + margin))
            low, high = np.floor(10 * low) / 10, np.ceil(10 * high) / 10
            curves.append(Curve(term, measure, 1 if word[0] == "+" else -1, low, max(high, low + 0.1),
                                word[-1] == "?" or (k == 0 and term in EXPLANATIONS)))
    return curves


def read_weights(source: str) -> tuple[list[Curve], Floats]:
    """The curves of a generated file, and the weights that give their values."""
    curves, weights = [], []
    for term, measure, rest in re.findall(r"OddsTerm::(\w+), *Measure::(\w+),(.*)", source):
        low, high, *values, _ = map(float, re.findall(r"-?[\d.]+", rest))
        level = values[0 if measure in FROM_ZERO else SEGMENTS // 2]
        curves.append(Curve(term, measure, 1, low, high, True))
        weights.append([level, *np.diff(values)])
    return curves, np.array(weights)


class Design:
    """Rows of evidence, laid out so that their log odds are cheap to take under any weights."""

    def __init__(self, curves: list[Curve], evidence: Floats, is_planar: Flags) -> None:
        self.offset = np.nan_to_num(evidence[:, MEASURES.index("likelihood_ratio")])
        self.terms = []
        for term in TERMS:
            own = [k for k, curve in enumerate(curves) if curve.term == term]
            rows = np.flatnonzero(applies(term, evidence, is_planar))
            basis = np.hstack([curves[k].basis(evidence[rows]) for k in own])
            self.terms.append((rows, slice(own[0], own[-1] + 1), basis))

    def log_odds(self, weights: Floats) -> tuple[Floats, Floats]:
        """Also their derivative by each term."""
        sums = np.full((len(TERMS), len(self.offset)), NO_SUPPORT)
        for k, (rows, own, basis) in enumerate(self.terms):
            sums[k, rows] = basis @ weights[own].ravel()
        explained = sums[:len(EXPLANATIONS)]
        most = explained.max(axis=0)
        odds = np.exp(np.maximum(explained - most, -50))
        shares = np.ones_like(sums)
        shares[:len(EXPLANATIONS)] = odds / odds.sum(axis=0)
        return most + np.log(odds.sum(axis=0)) + sums[len(EXPLANATIONS):].sum(axis=0) + self.offset, shares

    def add_gradient(self, by_row: Floats, shares: Floats, gradient: Floats) -> None:
        for k, (rows, own, basis) in enumerate(self.terms):
            gradient[own] += ((by_row[rows] * shares[k, rows]) @ basis).reshape(-1, SEGMENTS + 1)


class Sample:
    """Snapshots with their weights."""

    def __init__(self, curves: list[Curve], snapshots: list[Snapshot]) -> None:
        self.curves, self.snapshots = curves, snapshots
        sizes = np.array([len(snapshot.evidence) for snapshot in snapshots])
        self.starts = np.cumsum(sizes) - sizes
        self.owner = np.repeat(np.arange(len(snapshots)), sizes)
        self.is_planar = np.array([snapshot.is_planar for snapshot in snapshots])
        self.is_answer = np.array([snapshot.is_answer for snapshot in snapshots])
        self.is_right = np.concatenate([snapshot.is_right for snapshot in snapshots])
        self.is_near_miss = np.concatenate([snapshot.is_near_miss for snapshot in snapshots])
        self.evidence = np.vstack([snapshot.evidence for snapshot in snapshots])
        alone = self.evidence.copy()
        alone[:, [MEASURES.index(measure) for measure in measures_of("winner")]] = np.nan
        self.minima = Design(curves, alone, self.is_planar[self.owner])
        moments = Counter((snapshot.kind, snapshot.case, snapshot.is_answer) for snapshot in snapshots)
        self.weights = np.array([(ANSWER if s.is_answer else 1) * (UNRELATED if s.is_unrelated else 1)
                                 / moments[s.kind, s.case, s.is_answer] for s in snapshots])

    def winners(self, weights: Floats) -> tuple[Floats, NDArray[np.int64]]:
        """Each winner's evidence with what the search adds, as in judge/decide.cpp, and its row."""
        log_odds, _ = self.minima.log_odds(weights)
        columns = [MEASURES.index(name) for name in ("lead", "lead_over_chance", "arrivals")]
        rows, chosen = [], []
        for snapshot, start in zip(self.snapshots, self.starts):
            own = log_odds[start:start + len(snapshot.evidence)]
            order = np.argsort(-own, kind="stable")[:RANKED]
            winner = 0 if snapshot.is_answer else order[0]
            row = snapshot.evidence[winner].copy()
            if snapshot.was_searched:
                leads = list(own[winner] - own[order[snapshot.are_rivals[winner, order]][:3]]) or [-NO_SUPPORT]
                row[columns] = leads[0], leads[-1], np.log(snapshot.arrivals[winner])
            rows.append(row)
            chosen.append(start + winner)
        return np.array(rows), np.array(chosen)

    def ranking_loss(self, weights: Floats, gradient: Floats) -> float:
        """Minus the log probability of choosing a right minimum, where there is one."""
        log_odds, shares = self.minima.log_odds(weights)
        best = np.maximum.reduceat(log_odds, self.starts)[self.owner]
        odds = np.exp(np.maximum(SHARPNESS * (log_odds - best), -100)) * ~self.is_near_miss
        total = np.add.reduceat(odds, self.starts)
        right = np.add.reduceat(odds * self.is_right, self.starts)
        counted = RANKING * self.weights * (~self.is_answer & (right > 0))
        total[right == 0], right[right == 0] = 1, 1
        by_row = SHARPNESS * odds * (1 / total[self.owner] - self.is_right / right[self.owner])
        self.minima.add_gradient(counted[self.owner] * by_row, shares, gradient)
        return float(counted @ np.log(total / right))


def prior_loss(weights: Floats, gradient: Floats) -> float:
    rises, bends = weights[:, 1:] - USUAL_RISE, np.diff(weights[:, 1:], axis=1)
    gradient[:, 0] += LEVEL * weights[:, 0]
    gradient[:, 1:] += RISE * rises - BEND * np.diff(np.pad(bends, ((0, 0), (1, 1))), axis=1)
    return float(LEVEL * np.sum(weights[:, 0] ** 2) + RISE * np.sum(rises ** 2)
                 + BEND * np.sum(bends ** 2)) / 2


def log_loss(log_odds: Floats, is_right: Flags, counted: Floats) -> float:
    return float(counted @ np.logaddexp(0, np.where(is_right, -log_odds, log_odds)))


def least(loss: Callable[[Floats], tuple[float, Floats]], start: Floats, steps: int) -> Floats:
    """The weights of least loss among those that keep every curve monotone."""
    bounds = [(None if k == 0 else 0, None) for k in range(SEGMENTS + 1)] * len(start)
    found = minimize(loss, start.ravel(), jac=True, method="L-BFGS-B", bounds=bounds,
                     options={"maxiter": steps, "maxcor": 30})
    return np.array(found.x).reshape(start.shape)


def improved(sample: Sample, start: Floats, steps: int) -> Floats:
    """The winners and their leads are those under the starting weights."""
    evidence, rows = sample.winners(start)
    is_right = sample.is_right[rows]
    winners = Design(sample.curves, evidence, sample.is_planar)

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights, gradient = flat.reshape(start.shape), np.zeros(start.shape)
        log_odds, shares = winners.log_odds(weights)
        counted = np.where((log_odds > NO_SUPPORT / 2) & ~sample.is_near_miss[rows], sample.weights, 0.0)
        # A wrong pose has the likelihood 1 - p + UNSEEN p.
        excused = np.where(is_right, -np.inf, log_odds + np.log(UNSEEN))
        winners.add_gradient(counted * (expit(log_odds) - is_right - expit(excused)), shares, gradient)
        total = log_loss(log_odds, is_right, counted) - float(counted @ np.logaddexp(0, excused))
        total += sample.ranking_loss(weights, gradient)
        return total + prior_loss(weights, gradient), gradient.ravel()

    return least(loss, start, steps)


def separately(sample: Sample) -> Floats:
    """A start in which each explanation has been fitted alone. Else one would take over and starve the rest."""
    weights = np.zeros((len(sample.curves), SEGMENTS + 1))
    for term, (rows, own, basis) in zip(EXPLANATIONS, sample.minima.terms):
        is_right, counted = sample.is_right[rows], sample.weights[sample.owner[rows]] * ~sample.is_near_miss[rows]
        if term == "contained":
            is_right = is_right & (sample.evidence[rows, MEASURES.index("proximity")] > CONTAINED)

        def loss(flat: Floats, basis: Floats = basis, is_right: Flags = is_right,
                 counted: Floats = counted) -> tuple[float, Floats]:
            log_odds, gradient = basis @ flat, np.zeros(flat.shape)
            prior = prior_loss(flat.reshape(-1, SEGMENTS + 1), gradient.reshape(-1, SEGMENTS + 1))
            return (prior + log_loss(log_odds, is_right, counted),
                    gradient + (counted * (expit(log_odds) - is_right)) @ basis)

        weights[own] = least(loss, weights[own], 100)
    return weights


def fit(sample: Sample) -> Floats:
    """For each curve: its middle value and the size of each segment's rise or fall."""
    weights = separately(sample)
    for steps in (100, 150, 200):
        weights = improved(sample, weights, steps)
    return weights


def verdicts(sample: Sample, weights: Floats) -> tuple[Floats, Flags]:
    """The answers' log odds, and whether each is right."""
    evidence, rows = sample.winners(weights)
    log_odds, _ = Design(sample.curves, evidence, sample.is_planar).log_odds(weights)
    return log_odds[sample.is_answer], sample.is_right[rows[sample.is_answer]]
