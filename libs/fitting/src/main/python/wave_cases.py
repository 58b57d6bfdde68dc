"""Segments with labelled QRS borders and T ends."""
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

import disturbances
import synthetic
from disturbances import log_uniform
from records import BEATS, Segment, data, read_signal, waves

LUDB_LEADS = "i ii iii avr avl avf v1 v2 v3 v4 v5 v6".split()


@dataclass
class Case:
    """A segment with one row for each labelled beat: QRS onset, QRS end and T end in seconds, NaN where unknown."""
    segment: Segment
    marks: np.ndarray


def for_fitting(names: list[str]) -> list[str]:
    """Every third record is kept back, to check the fit on."""
    return [name for i, name in enumerate(names) if i % 3 != 2]


def marks_in(file: str, rate: float) -> np.ndarray:
    qrs, t_waves = waves(file, BEATS) / rate, waves(file, "t") / rate
    marks = np.column_stack([qrs[:, 0], qrs[:, 2], np.full(len(qrs), np.nan)])
    for _, peak, end in t_waves:
        owners = np.flatnonzero((qrs[:, 1] < peak) & (qrs[:, 1] > peak - 0.7))
        marks[owners[-1:], 2] = end
    return marks[~np.isnan(marks[:, :2]).any(1)]


def from_qtdb(rng: Generator, name: str) -> Case | None:
    rate, signal = read_signal("qtdb/" + name)
    second = data(f"qtdb/{name}.q2c").exists() and rng.random() < 0.25
    file = f"qtdb/{name}.{'q2c' if second else 'q1c'}"
    marks, t_peaks = marks_in(file, rate), waves(file, "t")[:, 1].astype(int)
    if len(marks) == 0 or len(t_peaks) == 0:
        return None
    start = int((rng.choice(marks[:, 0]) - 5) * rate)
    x = signal[rng.permutation(2), start:start + int(10 * rate)]
    x = x + rng.uniform(-0.4, 0.4, (2, 1)) * x[::-1] * (rng.random() < 0.5)
    # The labels were set with both leads in view, so one lead alone is a fair case only if it shows the wave.
    if rng.random() < 0.2:
        x = signal[[int(np.abs(signal[:, t_peaks]).mean(1).argmax())], start:start + int(10 * rate)]
    return Case(Segment(rate, x, 0), marks - start / rate)


def from_ludb(rng: Generator, name: str) -> Case | None:
    rate, signal = read_signal("ludb/" + name)
    leads = rng.choice(12, 1 if rng.random() < 0.75 else 2, replace=False, p=np.array([2, 6] + [1] * 6 + [2] * 4) / 22)
    a, b = (marks_in(f"ludb/{name}.{LUDB_LEADS[lead]}", rate) for lead in leads[[0, -1]])
    if len(a) != len(b) or len(a) == 0 or np.nanmax(np.abs(a - b)) > 0.08:
        return None
    marks = np.column_stack([np.minimum(a, b)[:, 0], np.maximum(a, b)[:, 1], (a + b)[:, 2] / 2])
    return Case(Segment(rate, signal[leads], 0), marks)


def made_up(rng: Generator) -> Case:
    rate = float(rng.choice([128, 250, 360, 500]))
    bpm = log_uniform(rng, 30, 200)
    signal, marks = synthetic.rhythm(rng, float(np.clip(420 / bpm, 5, 10)), rate, bpm)
    return Case(Segment(rate, signal[:rng.integers(1, 3)], 0), marks[:, 1:])


def disturb(rng: Generator, case: Case) -> Case:
    """Another pace, size and length, noise, and now and then a second lead that shows nothing else."""
    pace = log_uniform(rng, 0.85, 1.2)
    rate, x = case.segment.rate * pace, case.segment.signal
    x = x - x.mean(1, keepdims=True)
    size = np.ptp(x, axis=1, keepdims=True) + 50
    if rng.random() < 0.6:
        x = x + disturbances.noise(rng, x.shape[1], rate, 0.1)[:len(x)] * size * log_uniform(rng, 0.2, 1)
    if len(x) == 1 and rng.random() < 0.08:
        x = np.vstack([x, disturbances.noise(rng, x.shape[1], rate, 1)[:1] * size])
    x = x[:, :int(x.shape[1] * rng.uniform(0.7, 1))] * np.exp(rng.uniform(-1, 0.6, (len(x), 1)))
    return Case(Segment(rate, x, int(rng.choice(3, p=[0.25, 0.3, 0.45]))), case.marks / pace)


def cases(rng: Generator, count: int) -> list[Case]:
    qtdb = for_fitting(sorted(file.stem for file in data("qtdb").glob("*.q1c")))
    ludb = for_fitting(sorted(file.stem for file in data("ludb").glob("*.hea")))
    found = []
    for kind in rng.choice(3, count, p=[0.3, 0.5, 0.2]):
        case = made_up(rng) if kind == 2 else [from_qtdb, from_ludb][kind](rng, rng.choice([qtdb, ludb][kind]))
        if case:
            found.append(disturb(rng, case))
    return found
