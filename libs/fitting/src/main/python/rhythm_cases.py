"""Segments whose beats and rhythms are known, for the networks of beat classes and of atrial fibrillation."""
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator
from scipy.signal import resample_poly

from disturbances import log_uniform, noise
from records import BEATS, LIGHT, Segment, challenge_classes, read_labels, read_signal
from rhythm_records import alarm, fitted_for_rhythm, rhythms
from rhythm_windows import ventricular_run

CLASSES = "NSVFQ"
# The classes that each label allows. Paced beats whose pulses the recording has lost must only not be ventricular.
ALLOWED = {**dict.fromkeys("NLRBenj", "N"), **dict.fromkeys("AaJS", "S"), **dict.fromkeys("VEr!", "V"),
           "F": "F", "/": "NQ", "f": "NFQ", "Q": CLASSES, "?": CLASSES}
EXCERPT_SECONDS = 90


@dataclass
class Case:
    """A segment with its labelled beats, or with the classes that any of its beats may have."""
    name: str
    segment: Segment
    seconds: np.ndarray = field(default_factory=lambda: np.zeros(0))
    symbols: str = ""
    unlabelled: str = "Q"
    # When each rhythm begins, in seconds.
    rhythms: list[tuple[float, str]] = field(default_factory=lambda: [(0.0, "?")])

    def rhythm_at(self, seconds: np.ndarray) -> np.ndarray:
        starts, names = zip(*self.rhythms)
        return np.array(names)[np.maximum(0, np.searchsorted(starts, seconds, "right") - 1)]

    def allowed(self, seconds: np.ndarray) -> np.ndarray:
        """For each detected beat, a row that marks its possible classes."""
        words = np.full(len(seconds), self.unlabelled, "U5")
        if len(self.seconds):
            nearest = np.searchsorted((self.seconds[1:] + self.seconds[:-1]) / 2, seconds)
            near = np.abs(self.seconds[nearest] - seconds) <= 0.15
            words[near] = [ALLOWED[self.symbols[i]] for i in nearest[near]]
        words[np.isin(self.rhythm_at(seconds), ["(VFL", "(VF", "(VFIB"])] = "VQ"
        if not len(self.seconds):
            words[self.rhythm_at(seconds) == "(VT"] = "V"
        return np.array([[letter in word for letter in CLASSES] for word in words], bool).reshape(-1, len(CLASSES))


def labelled(record: str) -> Case:
    rate, leads = read_signal(record)
    beats = [(sample / rate, symbol) for sample, symbol in read_labels(record + ".atr") if symbol in BEATS + "!"]
    return Case(record, Segment(rate, leads, LIGHT), np.array([at for at, _ in beats]),
                "".join(symbol for _, symbol in beats), "Q" if beats else CLASSES,
                [(sample / rate, name) for sample, name in rhythms(record)])


def hand_held(record: str, label: str) -> Case:
    allowed = {"N": "NQ", "A": "NVQ", "O": CLASSES, "~": "NSQ"}[label]
    rhythm = {"A": "(AFIB", "~": "(NOISE"}.get(label, "(N")
    return Case(record, Segment(*read_signal(record), LIGHT), unlabelled=allowed, rhythms=[(0, rhythm)])


def bedside(record: str) -> Case:
    kind, true = alarm(record)
    conducted = kind in ("Tachycardia", "Bradycardia") and true
    return Case(record, Segment(*read_signal(record), LIGHT), unlabelled="NSQ" if conducted else CLASSES)


def with_run(rng: Generator, case: Case, whole: Case) -> Case:
    """A run of the patient's own ventricular beats takes the place of some beats, at times from the very start."""
    rate, leads = case.segment.rate, case.segment.signal.copy()
    ectopic = np.array([int(at * rate) for at, symbol in zip(whole.seconds[5:-8], whole.symbols[5:-8])
                        if symbol == "V"])
    if len(ectopic) < 5 or len(case.seconds) < 40:
        return case
    bpm = rng.uniform(100, 210)
    run, peaks = ventricular_run(rng, whole.segment.signal, ectopic, rate, bpm, int(log_uniform(rng, 4, 40)))
    before = case.seconds[rng.integers(8, len(case.seconds) // 2)]
    start = 0 if rng.random() < 0.12 else int((before + 60 / bpm + rng.uniform(0, 0.1)) * rate) - peaks[0]
    later = case.seconds[case.seconds > (start + run.shape[1]) / rate + 0.3]
    if not len(later):
        return case
    end = int((later[0] - 0.25) * rate)
    leads[:, start:end] = np.linspace(leads[:, start], leads[:, end], end - start, axis=1)
    leads[:, start:start + run.shape[1]] += run
    kept = [(at, symbol) for at, symbol in zip(case.seconds, case.symbols) if not start <= at * rate < end]
    beats = sorted(kept + [((start + peak) / rate, "V") for peak in peaks])
    return Case(case.name, Segment(rate, leads, LIGHT), np.array([at for at, _ in beats]),
                "".join(symbol for _, symbol in beats), rhythms=[(0, "?")])


def with_other_conduction(rng: Generator, case: Case) -> Case:
    """For a while the conducted beats change their shape, as with a bundle branch block or in another posture."""
    rate, leads = case.segment.rate, case.segment.signal.copy()
    start = rng.uniform(-20, 50)
    end = start + log_uniform(rng, 8, 70)
    if rng.random() < 0.35:
        part = slice(int(max(0, start) * rate), int(max(0, end) * rate))
        level = np.median(leads, axis=1, keepdims=True)
        leads[:, part] = (np.eye(2) + 0.6 * rng.standard_normal((2, 2))) @ (leads[:, part] - level) + level
    else:
        t = np.arange(int(-0.05 * rate), int(0.4 * rate)) / rate
        size = np.ptp(np.percentile(leads, [0.3, 99.7], axis=1), axis=0)[:, None]
        late = np.exp(-0.5 * ((t - rng.uniform(0.025, 0.07)) / rng.uniform(0.012, 0.028)) ** 2)
        change = size * (rng.uniform(-1, 1, (2, 1)) * (late - 0.25 * np.exp(-0.5 * ((t - 0.24) / 0.05) ** 2))
                         + rng.uniform(-0.4, 0.4, (2, 1)) * np.exp(-0.5 * (t / 0.014) ** 2))
        for at, symbol in zip(case.seconds, case.symbols):
            first = int((at - 0.05) * rate)
            if start <= at < end and ALLOWED[symbol] in "NS" and 0 <= first < leads.shape[1] - len(t):
                leads[:, first:first + len(t)] += change
    return replace(case, segment=Segment(rate, leads, LIGHT))


def excerpt(whole: Case, start: float) -> Case:
    rate = whole.segment.rate
    first = int(start * rate)
    inside = np.flatnonzero((whole.seconds >= start) & (whole.seconds < start + EXCERPT_SECONDS))
    return Case(whole.name, Segment(rate, whole.segment.signal[:, first:first + int(EXCERPT_SECONDS * rate)], LIGHT),
                whole.seconds[inside] - first / rate, "".join(whole.symbols[i] for i in inside), whole.unlabelled,
                [(at - first / rate, name) for at, name in whole.rhythms])


def as_infant(rng: Generator, case: Case) -> Case:
    """At 150 to 280 bpm, with complexes that are as much narrower."""
    pace = np.clip(rng.uniform(150, 280) * np.median(np.diff(case.seconds)) / 60, 1.6, 3.6)
    return disturbed(rng, case, rng.choice([0, 0.2]), (pace, pace))


def disturbed(rng: Generator, case: Case, harshness: float, paces: tuple[float, float] = (0.83, 1.25)) -> Case:
    """In other leads, at another pace and size, and in noise."""
    rate, leads = case.segment.rate, case.segment.signal
    pace = log_uniform(rng, *paces)
    if len(leads) == 2:
        angles = rng.uniform(0, 2 * np.pi) + np.array([0, rng.uniform(0.6, 2.5)])
        leads = (np.stack([np.cos(angles), np.sin(angles)], 1) @ leads)[:1 if rng.random() < 0.3 else 2]
    if rate < 200:
        rate, leads = 2 * rate, resample_poly(leads, 2, 1, axis=1)
    if harshness:
        size = np.percentile(np.abs(leads - np.median(leads, axis=1, keepdims=True)), 99.5, axis=1, keepdims=True)
        leads = leads + noise(rng, leads.shape[1], rate, harshness)[:len(leads)] * size
    return Case(case.name, Segment(rate * pace, (leads * log_uniform(rng, 0.4, 2)).astype(np.float32), LIGHT),
                case.seconds / pace, case.symbols, case.unlabelled, [(at / pace, name) for at, name in case.rhythms])


def cases(rng: Generator) -> list[Case]:
    found = []
    for record in fitted_for_rhythm("mitdb") + fitted_for_rhythm("svdb"):
        whole = labelled(record)
        found.append(whole)
        odd = [at for at, symbol in zip(whole.seconds, whole.symbols) if ALLOWED[symbol] in "SVF"]
        for turn in range(24):
            middle = rng.choice(odd) if odd and turn % 4 else rng.uniform(0, 1800)
            part = excerpt(whole, float(np.clip(middle - rng.uniform(0, 70), 0, 1700)))
            part = with_run(rng, part, whole) if turn % 3 == 0 else part
            part = with_other_conduction(rng, part) if turn % 6 == 1 else part
            found.append(disturbed(rng, part, 0 if turn % 5 < 2 else rng.uniform(0.2, 1)))
        found += [as_infant(rng, excerpt(whole, rng.uniform(0, 1700))) for _ in range(5)]
    for record in fitted_for_rhythm("vfdb"):
        whole = labelled(record)
        for start in [at for at, name in whole.rhythms if name == "(VT"][:14]:
            part = excerpt(whole, max(0, start - rng.uniform(10, 50)))
            found += [part, disturbed(rng, part, rng.uniform(0, 0.3))]
    classes = challenge_classes()
    for record in fitted_for_rhythm("cinc2017"):
        case = hand_held(record, classes[record])
        found += [case, disturbed(rng, case, rng.uniform(0.05, 0.4))]
    for record in fitted_for_rhythm("alarms"):
        case = bedside(record)
        found += [case] + [disturbed(rng, case, 0) for _ in range(2 if alarm(record)[0].startswith("Ventr") else 0)]
    return found
