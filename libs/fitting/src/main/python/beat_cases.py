"""Stretches of ECG whose beats are known, from the records on the committed list."""
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal as dsp

from disturbances import log_uniform
from records import BEATS, NONE, Segment, data, fitted, read_labels, read_signal


@dataclass
class Case:
    """A segment with its beats in seconds. Ten times a second: whether they are known, and how clear the signal is."""
    segment: Segment
    beats: np.ndarray
    known: np.ndarray | None = None
    clarity: np.ndarray | None = None
    weight: float = 1
    name: str = ""


def tenths(rate: float, n: int) -> np.ndarray:
    return (np.arange(0, n / rate, 0.1) * rate).astype(int).clip(0, n - 1)


def at_times(by_tenth: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    return by_tenth[np.round(seconds * 10).astype(int).clip(0, len(by_tenth) - 1)]


def labelled(record: str, labels: str) -> Case:
    rate, signal = read_signal(record)
    # Flutter waves count as beats, so that ventricular flutter shows as a high rate and not as a pause.
    beats = np.array([at for at, symbol in read_labels(f"{record}.{labels}") if symbol in BEATS + "!"]) / rate
    seconds = tenths(rate, signal.shape[1]) / rate
    known = (seconds > beats[0] - 0.3) & (seconds < beats[-1] + 0.3)
    return Case(Segment(rate, signal, NONE), beats, known, name=record)


def tele(record: str) -> Case:
    """Its beats are labelled outside its artefact mask."""
    millivolts, marks, masked = np.loadtxt(data(record + ".dat"), delimiter=",", usecols=(0, 1, 2)).T
    known = ndimage.maximum_filter1d(masked, 150)[tenths(500, len(masked))] == 0
    return Case(Segment(500, 1000 * millivolts[None], NONE), np.flatnonzero(marks) / 500, known, name=record)


def by_threshold(record: str) -> Case:
    """Model-labelled by a threshold on the QRS band. Beats count as known only where no peak comes near it."""
    rate, signal = read_signal(record)
    band = dsp.sosfiltfilt(dsp.butter(2, [7, 25], "bandpass", fs=rate, output="sos"), signal[0])
    envelope = ndimage.gaussian_filter1d(np.abs(band), 0.025 * rate)
    peaks = dsp.find_peaks(envelope, distance=0.16 * rate)[0]
    usual = np.median(ndimage.maximum_filter1d(envelope, int(2 * rate)))
    sizes, seconds = envelope[peaks] / usual, tenths(rate, len(envelope)) / rate
    beats = peaks[sizes > 0.6] / rate
    doubts = [peaks[((sizes > 0.33) & (sizes <= 0.6)) | (sizes > 1.5)] / rate, np.array([0, seconds[-1]])]
    if len(beats) > 3:
        share = np.diff(beats) / np.median(np.diff(beats))
        doubts.append((beats[1:] + beats[:-1])[(share < 0.55) | (share > 1.7)] / 2)
    known = np.abs(seconds[:, None] - np.concatenate(doubts)).min(1) > 0.9
    return Case(Segment(rate, signal, NONE), beats, known, name=record)


@lru_cache(maxsize=None)
def sources(database: str) -> list[Case]:
    records = fitted(database)
    if database == "tele":
        return [tele(record) for record in records]
    if database == "cinc2017":
        return [case for case in map(by_threshold, records) if case.known is not None and case.known.mean() > 0.55]
    ending = "ii" if database == "ludb" else "atr"
    # The QT records sel30 to sel52 have no beat labels.
    return [labelled(record, ending) for record in records if database != "qtdb" or len(record) > len("qtdb/sel30")]


def any_source(rng: Generator, shares: dict[str, float]) -> Case:
    cases = sources(str(rng.choice(list(shares), p=list(shares.values()))))
    return cases[rng.integers(len(cases))]


def excerpt(rng: Generator, source: Case, seconds: float, pace: float) -> Case:
    """Two leads, mixed anew and played at another pace. A record with one lead gives it twice."""
    rate, signal = source.segment.rate, source.segment.signal
    n = min(signal.shape[1], int(seconds * pace * rate))
    start = int(rng.integers(signal.shape[1] - n + 1))
    x = signal[np.resize(rng.permutation(len(signal)), 2), start:start + n].astype(float)
    x -= x.mean(1, keepdims=True)
    if rng.random() < 0.3:
        x += rng.uniform(-0.5, 0.5, (2, 1)) * x[::-1]
    beats = (source.beats - start / rate) / pace
    beats = beats[(beats > -1) & (beats < n / rate / pace + 1)]
    known = None if source.known is None else at_times(source.known, (start + tenths(rate * pace, n)) / rate)
    return Case(Segment(rate * pace, x, NONE), beats, known, name=source.name)


def infant_pace(rng: Generator, source: Case) -> float:
    """A pace that takes a record to an infant's rate, and its QRS complexes to an infant's width or less."""
    bpm = 60 / float(np.median(np.diff(source.beats))) if len(source.beats) > 2 else 70
    return float(np.clip(log_uniform(rng, 150, 330) / bpm, 1, 3.95))
