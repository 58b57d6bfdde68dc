"""Fits the network that tells pacing pulses from narrow QRS complexes and from noise."""
from pathlib import Path

import numpy as np
from numpy.random import Generator

import disturbances
import pacing
import synthetic
from beat_cases import any_source, excerpt, infant_pace
from disturbances import log_uniform
from network import Network
from records import MODELS, NONE, Segment, java, read_rows, times_by_segment, write_raw

FEATURES = 47
SEGMENTS = 16000
SECONDS = 6
STEPS = 12000
BATCH = 512
RATES = [100, 125, 128, 200, 250, 250, 250, 256, 300, 360, 360, 500, 500, 500, 1000]
SHARES = {"mitdb": 0.2, "qtdb": 0.2, "ludb": 0.3, "tele": 0.1, "cinc2017": 0.2}
# Their own pulses have no labels.
PACED = {"mitdb/104", "mitdb/107", "ludb/45", "ludb/93", "ludb/95", "ludb/111"}
# To erase a beat is worse than to leave a pulse to the QRS detector.
BEAT_WEIGHT = 2
# A pulse that passes for a beat can hide an asystole.
STILL_WEIGHT = 4


def heart(rng: Generator, rate: float, fast: bool) -> tuple[np.ndarray, np.ndarray]:
    kind = rng.random()
    if kind < 0.05:
        return synthetic.test_generator(rng, SECONDS, rate)
    if kind < 0.2:
        pace = log_uniform(rng, 1.5, 4) if fast else 1
        signal, marks = synthetic.rhythm(rng, SECONDS * pace, rate / pace, log_uniform(rng, 50, 110))
        return signal, marks[:, 0] / pace
    source = any_source(rng, SHARES)
    while source.name in PACED:
        source = any_source(rng, SHARES)
    case = excerpt(rng, source, SECONDS, infant_pace(rng, source) if fast else log_uniform(rng, 0.85, 1.7))
    return disturbances.resampled(rng, case.segment.signal, case.segment.rate, rate), case.beats


def case(rng: Generator) -> tuple[Segment, np.ndarray, np.ndarray]:
    """A segment with the times of its pulses and of its beats."""
    rate, paced = float(rng.choice(RATES)), rng.random() < 0.42
    x, beats = heart(rng, rate, not paced and rate > 190 and rng.random() < 0.6)
    x *= log_uniform(rng, 0.3, 2.5)
    n = x.shape[1]
    still = paced and rng.random() < 0.35
    if still:
        x, beats = 0 * x, beats[:0]
    if rng.random() < (0.2 if still else 0.5):
        x += disturbances.noise(rng, n, rate, 0.1 if paced else rng.choice([0.1, 1])) * log_uniform(rng, 300, 1500)
    if rng.random() < 0.1:
        x += disturbances.pops(rng, n, rate, 0) * log_uniform(rng, 200, 10000)
    x += rng.choice([0, 3, 8]) * rng.standard_normal(x.shape)
    pulses = pacing.add_pulses(rng, x, rate, beats) if paced else np.zeros(0)
    return Segment(rate, x[:rng.choice([1, 1, 2])].astype(np.float32), NONE), pulses, beats


def targets(times: np.ndarray, pulses: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """For each candidate: whether it is a pulse, and the weight of that."""
    late = times[:, None] - pulses
    pulse = ((late > -0.012) & (late < 0.012)).any(1)
    # Nothing is asked within a pulse that has been found.
    within = ((late > -0.024) & (late < 0.068)).any(1)
    beat = (np.abs(times[:, None] - beats) < 0.06).any(1)
    weight = np.select([pulse, within, beat], [1 if len(beats) else STILL_WEIGHT, 0, BEAT_WEIGHT], 1)
    return np.stack([pulse, weight], 1)


def fit(rng: Generator, folder: Path) -> None:
    cases = [case(rng) for _ in range(SEGMENTS)]
    write_raw([segment for segment, _, _ in cases], folder / "segments")
    java("PulseDump", folder / "segments", folder / "rows")
    rows = read_rows(folder / "rows", FEATURES)
    wanted = np.concatenate([targets(t, *c[1:]) for c, t in zip(cases, times_by_segment(rows, len(cases)))])
    x = rows[:, 3:].reshape(len(rows), 2, FEATURES)
    network = Network(x, 64, 24, 24, 1)
    network.fit_answers(rng, x, wanted[:, :1], wanted[:, 1:], STEPS, BATCH)
    wrong = np.average((network.probabilities(x) > 0.5) != wanted[:, 0], weights=wanted[:, 1])
    print(f"pulses: {len(rows)} candidates, {int(wanted[:, 0].sum())} pulses, {100 * wrong:.2f} % misjudged")
    network.save(MODELS / "pulses.txt")
