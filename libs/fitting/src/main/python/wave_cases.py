"""Segments with labelled QRS borders, T ends and P waves."""
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.random import Generator

import disturbances
import synthetic
from beat_cases import by_threshold
from disturbances import log_uniform
from records import BEATS, NONE, STRONG, Segment, challenge_classes, data, fitted, read_labels, read_signal, waves

LUDB_LEADS = "i ii iii avr avl avf v1 v2 v3 v4 v5 v6".split()
# The columns of a beat's marks. The times are in seconds, and NaN where they are unknown. HAS_BORDERS is 0 where the
# QRS borders only say where the beat is. HAS_P is 1, 0, or NaN if that is unknown.
QRS_ONSET, QRS_END, T_END, P_ONSET, P_PEAK, P_END, HAS_BORDERS, HAS_P = range(8)
TIMES = slice(HAS_BORDERS)
# Of the MIT-BIH records on the list: those whose normal beats have P waves, and the one whose beats have none.
SINUS = ["101", "106", "109", "112", "115", "116", "119", "122", "205", "208", "215", "220", "223", "230"]
FIBRILLATING = ["203"]


@dataclass
class Case:
    """A segment with one row of marks for each labelled beat, and the record that it is from."""
    segment: Segment
    marks: np.ndarray
    record: str = ""


def shifted(marks: np.ndarray, seconds: float, pace: float = 1) -> np.ndarray:
    moved = marks.copy()
    moved[:, TIMES] = (marks[:, TIMES] + seconds) / pace
    return moved


@lru_cache(maxsize=None)
def marks_in(file: str, rate: float) -> np.ndarray:
    qrs = waves(file, BEATS) / rate
    marks = np.full((len(qrs), 8), np.nan)
    marks[:, [QRS_ONSET, QRS_END]], marks[:, HAS_BORDERS] = qrs[:, ::2], 1
    # LUDB's labels start with a QRS complex, whether a P wave comes before it or not.
    marks[1 if file.startswith("ludb") else 0:, HAS_P] = 0
    for _, peak, end in waves(file, "t") / rate:
        marks[np.flatnonzero((qrs[:, 1] < peak) & (qrs[:, 1] > peak - 0.7))[-1:], T_END] = end
    for wave in waves(file, "p") / rate:
        owner = np.flatnonzero((qrs[:, 1] > wave[1]) & (qrs[:, 1] < wave[1] + 0.45))[:1]
        marks[owner, P_ONSET:P_END + 1], marks[owner, HAS_P] = wave, 1
    return marks[~np.isnan(marks[:, :T_END]).any(1)]


def from_qtdb(rng: Generator, record: str) -> Case | None:
    rate, signal = read_signal(record)
    second = data(record + ".q2c").exists() and rng.random() < 0.25
    file = f"{record}.{'q2c' if second else 'q1c'}"
    marks, t_peaks = marks_in(file, rate).copy(), waves(file, "t")[:, 1].astype(int)
    if len(marks) == 0 or len(t_peaks) == 0:
        return None
    if second:
        # The second cardiologist did not mark the P waves of every record.
        marks[marks[:, HAS_P] == 0, HAS_P] = np.nan
    start = int((rng.choice(marks[:, QRS_ONSET]) - 6) * rate)
    x = signal[rng.permutation(2), start:start + int(10 * rate)]
    x = x + rng.uniform(-0.4, 0.4, (2, 1)) * x[::-1] * (rng.random() < 0.5)
    # The labels were set with both leads in view, so one lead alone is a fair case only if it shows the wave.
    if rng.random() < 0.15:
        x = signal[[int(np.abs(signal[:, t_peaks]).mean(1).argmax())], start:start + int(10 * rate)]
    return Case(Segment(rate, x * rng.choice([1, 1, -1], (len(x), 1)), NONE), shifted(marks, -start / rate), record)


def from_ludb(rng: Generator, record: str) -> Case | None:
    rate, signal = read_signal(record)
    leads = rng.choice(12, 1 if rng.random() < 0.75 else 2, replace=False, p=np.array([2, 6] + [1] * 6 + [2] * 4) / 22)
    a, b = (marks_in(f"{record}.{LUDB_LEADS[lead]}", rate) for lead in leads[[0, -1]])
    if len(a) != len(b) or len(a) == 0 or np.nanmax(np.abs(a - b)[:, TIMES]) > 0.08:
        return None
    marks = (a + b) / 2
    marks[:, QRS_ONSET], marks[:, QRS_END] = np.minimum(a, b)[:, QRS_ONSET], np.maximum(a, b)[:, QRS_END]
    marks[marks[:, HAS_P] == 0.5, HAS_P] = np.nan
    return Case(Segment(rate, signal[leads], NONE), marks, record)


def around(beats: np.ndarray, has_p: np.ndarray | float) -> np.ndarray:
    """Marks of beats of which no border is labelled."""
    marks = np.full((len(beats), 8), np.nan)
    marks[:, QRS_ONSET], marks[:, QRS_END] = beats - 0.06, beats + 0.06
    marks[:, HAS_BORDERS], marks[:, HAS_P] = 0, has_p
    return marks


@lru_cache(maxsize=None)
def by_beat_class(record: str) -> np.ndarray:
    """A premature ventricular beat has no P wave."""
    number = record.split("/")[1]
    normal = 1 if number in SINUS else 0 if number in FIBRILLATING else np.nan
    labels = [label for label in read_labels(record + ".atr") if label[1] in BEATS]
    beats = np.array([at for at, _ in labels]) / read_signal(record)[0]
    rr = np.diff(beats, prepend=0)
    early = rr < 0.8 * np.median(rr[np.array([symbol != "V" for _, symbol in labels])])
    return around(beats, np.array([normal if symbol in "NLR" else 0 if symbol == "V" and soon else np.nan
                                   for (_, symbol), soon in zip(labels, early)]))


def from_mitdb(rng: Generator, record: str) -> Case | None:
    rate, signal = read_signal(record)
    marks = by_beat_class(record)
    without = marks[marks[:, HAS_P] == 0, QRS_ONSET]
    centre = rng.choice(without if len(without) > 20 else marks[:, QRS_ONSET])
    start = max(0, int((centre - 7) * rate))
    x = signal[:rng.integers(1, 3), start:start + int(10 * rate)]
    marks = shifted(marks, -start / rate)
    return Case(Segment(rate, x, NONE), marks[(marks[:, 0] > 0) & (marks[:, 0] < 10)], record)


def from_cinc(rng: Generator, record: str) -> Case | None:
    """A normal recording has P waves, wherever they are, and one in atrial fibrillation has none."""
    kind = challenge_classes()[record]
    if kind != "A" and (kind != "N" or rng.random() < 0.5):
        return None
    found = by_threshold(record)
    rate, signal = found.segment.rate, found.segment.signal
    start = int(rng.integers(max(1, int(signal.shape[1] - 10 * rate))))
    marks = shifted(around(found.beats, float(kind == "N")), -start / rate)
    return Case(Segment(rate, signal[:, start:start + int(10 * rate)], NONE), marks, record)


def made_up(rng: Generator) -> Case:
    rate = float(rng.choice([128, 250, 360, 500]))
    bpm, pace = log_uniform(rng, 30, 200), 1.0
    if rng.random() < 0.15:
        rate, bpm, pace = 500, rng.uniform(70, 130), rng.uniform(1.3, 2.3)
    signal, marks = synthetic.rhythm(rng, float(np.clip(420 / bpm, 5, 10)), rate / pace, bpm)
    # In a slow rhythm, P waves may run on their own, and one of them may come just before a beat.
    has_p = np.where(np.isnan(marks[:, -1]), 0 if bpm > 60 else np.nan, 1)
    marks = np.column_stack([marks[:, 1:], np.ones(len(marks)), has_p])
    return Case(Segment(rate, signal[:rng.integers(1, 3)], NONE), shifted(marks, 0, pace))


def st_shift(rng: Generator, case: Case) -> np.ndarray:
    """Of size 1: it sets in within the QRS complex, at once or slowly, and lasts into the T wave."""
    t = np.arange(case.segment.signal.shape[1]) / case.segment.rate
    shift = np.zeros(len(t))
    early, rise, plateau = rng.uniform(0.1, 0.55), log_uniform(rng, 0.02, 0.14), rng.uniform(0, 0.6)
    for onset, end, t_end in case.marks[~np.isnan(case.marks[:, T_END]), :T_END + 1]:
        start = end - early * (end - onset)
        top = start + min(rise, 0.5 * (t_end - start))
        shift += np.sin(np.pi / 2 * np.interp(t, [start, top, top + plateau * (t_end - top), t_end], [0, 1, 1, 0])) ** 2
    return shift


def disturb(rng: Generator, case: Case) -> Case:
    """Another pace, size and length, an ST shift, noise, and now and then a second lead that shows nothing else."""
    pace = log_uniform(rng, 0.85, 1.2) if rng.random() < 0.92 or not case.record else rng.uniform(1.2, 2.3)
    rate, x = case.segment.rate * pace, case.segment.signal
    x = x - x.mean(1, keepdims=True)
    size = np.ptp(x, axis=1, keepdims=True) + 50
    if rng.random() < 0.15:
        x = x + st_shift(rng, case) * np.minimum(size, 1500) * rng.uniform(-0.8, 0.8, (len(x), 1))
    if rng.random() < 0.55:
        x = x + disturbances.noise(rng, x.shape[1], rate, 0.1)[:len(x)] * size * log_uniform(rng, 0.15, 1)
    if len(x) == 1 and rng.random() < 0.08:
        x = np.vstack([x, disturbances.noise(rng, x.shape[1], rate, 1)[:1] * size])
    x = x[:, :int(x.shape[1] * rng.uniform(0.7, 1))] * np.exp(rng.uniform(-0.8, 0.6, (len(x), 1)))
    segment = Segment(rate, x.astype(np.float32), int(rng.choice(3, p=[0.35, 0.35, 0.3])))
    return Case(segment, shifted(case.marks, 0, pace), case.record)


def cases(rng: Generator) -> list[Case]:
    found = [made_up(rng) for _ in range(1600)]
    for database, make, count in [("qtdb", from_qtdb, 2600), ("ludb", from_ludb, 4400), ("mitdb", from_mitdb, 600),
                                  ("cinc2017", from_cinc, 1500)]:
        records = fitted(database)
        found += [case for _ in range(count) if (case := make(rng, records[rng.integers(len(records))]))]
    return [disturb(rng, case) for case in found]


def as_recorded() -> list[Case]:
    """The labelled part of each QT record, and lead II of each LUDB record, for cross-validation to judge by."""
    found = []
    for record in fitted("qtdb"):
        rate, signal = read_signal(record)
        marks = marks_in(record + ".q1c", rate)
        start = int((marks[0, QRS_ONSET] - 15) * rate)
        segment = Segment(rate, signal[:, start:int((marks[-1, QRS_ONSET] + 5) * rate)], STRONG)
        found.append(Case(segment, shifted(marks, -start / rate), record))
    for record in fitted("ludb"):
        rate, signal = read_signal(record)
        found.append(Case(Segment(rate, signal[1:2], STRONG), marks_in(record + ".ii", rate), record))
    return found
