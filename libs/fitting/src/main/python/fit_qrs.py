"""Fits the network of the robust QRS detector."""
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal as dsp

import disturbances
import pacing
import synthetic
from beat_cases import Case, any_source, at_times, excerpt, infant_pace, sources, tenths
from disturbances import log_uniform
from network import Network
from records import MODELS, NONE, Segment, java, read_rows, times_by_segment, write_filtered

FEATURES = 69
SIZES = (56, 20, 20, 2)
# The detector remembers the beats that it believed, so each round learns from what the round before has seen.
STEPS_OF_ROUNDS = [1000, 2500, 28000]
LAST_STEPS = 16000
BATCH = 768
FILTER_SHARES = [0.3, 0.45, 0.25]
DATABASE_SHARES = {"mitdb": 0.34, "qtdb": 0.14, "ludb": 0.18, "tele": 0.1, "cinc2017": 0.24}
RATES = [128, 200, 250, 250, 360, 500]


def filtered(rng: Generator, rate: float, x: np.ndarray) -> Segment:
    return Segment(rate, x.astype(np.float32), int(rng.choice(3, p=FILTER_SHARES)))


def between_beats(rng: Generator, case: Case) -> int:
    """A sample shortly before a beat's P wave."""
    beats = case.beats if len(case.beats) > 2 else np.arange(1.0, 5.0)
    i = rng.integers(1, len(beats))
    return max(1, min(case.segment.signal.shape[1] - 1, int((0.7 * beats[i] + 0.3 * beats[i - 1]) * case.segment.rate)))


def faulty_gain(rng: Generator, case: Case) -> np.ndarray:
    """Mostly 1; or the heart stops, a lead comes off, the size changes, or beats are blocked."""
    rate, n = case.segment.rate, case.segment.signal.shape[1]
    gain = np.ones((2, n))
    fault = rng.random()
    if fault < 0.05:
        gain[:] = 0
    elif fault < 0.11:
        start = between_beats(rng, case)
        gain[:, start:between_beats(rng, case) if rng.random() < 0.3 else n] = 0
    elif fault < 0.17:
        gain[rng.integers(2), disturbances.stretch(rng, n, rate, 3, 60)] = 0
    elif fault < 0.26:
        gain[:rng.integers(1, 3), between_beats(rng, case):] = log_uniform(rng, 0.05, 5)
    elif fault < 0.38:
        # Heart block: P waves stay, and lose their QRS complex and T wave.
        share, onset = rng.choice([0.4, 0.4, 1]), rng.choice([0.1, rng.uniform(0.1, 8)])
        for beat, rr in zip(case.beats, np.diff(case.beats)):
            if beat > onset and rr > 0.65 and rng.random() < share:
                gain[:, int((beat - 0.075) * rate):int((beat + min(0.6, rr - 0.28)) * rate)] = 0
    return gain


def disturb(rng: Generator, case: Case, harsh: float, paced: float = 0.04) -> Case:
    """With these chances of heavy noise and of a pacemaker."""
    rate, x = case.segment.rate, case.segment.signal
    n = x.shape[1]
    around = [x[:, int((t - 0.07) * rate):int((t + 0.07) * rate)] for t in case.beats if 0.1 < t < n / rate - 0.1]
    size = np.median([np.ptp(beat, axis=1) for beat in around], 0)[:, None] + 20 if around else np.full((2, 1), 1000)
    gain = faulty_gain(rng, case)
    # Gain acts on the steps of the signal, so that a change of gain makes no step of its own.
    x = np.cumsum(np.diff(x, prepend=x[:, :1]) * gain, axis=1)
    noise = disturbances.noise(rng, n, rate, 1 if rng.random() < harsh else 0.1) * size
    noise *= np.where(gain > 0, np.minimum(gain, 1), 1)
    if rng.random() < 0.15:
        noise += disturbances.pops(rng, n, rate) * size * log_uniform(rng, 0.3, 20)
    x = (x + noise) * np.array([[log_uniform(rng, 0.15, 2)], [log_uniform(rng, 0.15, 2)]])
    if rng.random() < 0.15:
        x = dsp.sosfiltfilt(dsp.butter(2, rng.uniform(18, 40), fs=rate, output="sos"), x)
    if rng.random() < paced:
        pacing.add_pulses(rng, x, rate, case.beats)
    if rng.random() < 0.3:
        x = np.round(x / 5) * 5
    if rng.random() < 0.08:
        gap = slice(rng.integers(2), 2) if rng.random() < 0.5 else slice(2), disturbances.stretch(rng, n, rate, 0.1, 5)
        x[gap], gain[gap] = np.nan, 0
    leads = 1 if rng.random() < 0.6 or case.name.startswith(("tele", "cinc")) else 2
    band = dsp.sosfilt(dsp.butter(2, [3, 30], "bandpass", fs=rate, output="sos"), noise - noise[:, :1])
    level = np.sqrt(np.abs(ndimage.uniform_filter1d(band ** 2, int(1.2 * rate))[:, tenths(rate, n)])) + 1e-9
    ratio = (size * gain[:, tenths(rate, n)] / level)[:leads].max(0)
    present = gain[:leads].max(0)[(case.beats * rate).astype(int).clip(0, n - 1)] > 0
    return Case(filtered(rng, rate, x[:leads]), case.beats[present], case.known, 1 - 1 / (1 + (ratio / 12) ** 4))


def recorded(rng: Generator) -> Case:
    pace = log_uniform(rng, 0.8, 1.35) if rng.random() < 0.75 else log_uniform(rng, 0.6, 2)
    source = any_source(rng, DATABASE_SHARES)
    case = excerpt(rng, source, rng.choice([10, 10, 24]), max(pace, 100 / source.segment.rate))
    return disturb(rng, case, 0.3 if source.name.startswith("tele") else 0.7)


def infant(rng: Generator) -> Case:
    source = any_source(rng, {"mitdb": 0.5, "qtdb": 0.2, "ludb": 0.1, "cinc2017": 0.2})
    case = excerpt(rng, source, 8, infant_pace(rng, source))
    rate = float(rng.choice([250, 360, 500]))
    case.segment = Segment(rate, disturbances.resampled(rng, case.segment.signal, case.segment.rate, rate), NONE)
    return replace(disturb(rng, case, 0.12, 0), weight=2)


def made_up(rng: Generator) -> Case:
    rate = float(rng.choice(RATES))
    if rng.random() < 0.25:
        pace = rng.uniform(1.5, 3.5)
        signal, marks = synthetic.rhythm(rng, 8 * pace, rate / pace, log_uniform(rng, 130, 350) / pace, steady=True)
        return disturb(rng, Case(Segment(rate, signal, NONE), marks[:, 0] / pace), 0.25, 0)
    signal, marks = synthetic.rhythm(rng, 18, rate, log_uniform(rng, 18, 270))
    return disturb(rng, Case(Segment(rate, signal, NONE), marks[:, 0]), 0.45, 0.15)


def ventricular(rng: Generator) -> Case:
    rate = float(rng.choice(RATES))
    signal, beats = synthetic.ventricular_run(rng, 12, rate)
    return disturb(rng, Case(Segment(rate, signal, NONE), beats), 0.2, 0)


def generated(rng: Generator) -> Case:
    """What an engineer plugs in: next to no noise, and perhaps a pacemaker, with or without a heart."""
    rate, paced = float(rng.choice([250, 250, 360, 500, 500])), rng.random() < 0.55
    x, beats = synthetic.test_generator(rng, 12, rate, (20, 110) if paced else (14, 360))
    if paced and rng.random() < 0.35:
        x, beats = 0 * x, beats[:0]
    if paced:
        pacing.add_pulses(rng, x, rate, beats)
    x += rng.choice([0, 0, 4, 8, 15]) * rng.standard_normal(x.shape)
    return Case(filtered(rng, rate, x[:rng.choice([1, 1, 1, 2])]), beats, weight=2)


def only_noise(rng: Generator) -> Case:
    """An amplifier's noise, with nothing connected or after the last beats. No beat may be found in it."""
    rate = float(rng.choice([100, 128, 200, 250, 360, 500]))
    n = int(16 * rate)
    x = disturbances.coloured(rng, n, rate) * log_uniform(rng, 3, 300)
    signal, marks = synthetic.rhythm(rng, 16, rate, log_uniform(rng, 40, 150))
    beats = marks[:int(np.searchsorted(marks[:, 0], rng.uniform(3, 9))) + 1, 0]
    if rng.random() < 0.5 and len(beats) > 2:
        stop = int((0.7 * beats[-1] + 0.3 * beats[-2]) * rate)
        signal[:, stop:] = signal[:, stop:stop + 1]
        x, beats = signal + x / x.std() * log_uniform(rng, 3, 60), beats[:-1]
    else:
        x, beats = x * log_uniform(rng, 1, 12), beats[:0]
    # A Wiener filter leaves single wavelets of the noise, which are the hardest to refuse.
    return Case(Segment(rate, x[:rng.choice([1, 1, 2])], int(rng.choice(3, p=[0.1, 0.2, 0.7]))), beats, weight=4)


def cases(rng: Generator) -> list[Case]:
    found = []
    for case in sources("mitdb"):
        for leads in ([0, 1], [0], [1]):
            # Some second leads do not show every beat, and must not teach the network to guess.
            segment = filtered(rng, case.segment.rate, case.segment.signal[leads])
            found.append(Case(segment, case.beats, weight=0.3 if leads == [1] else 2))
    for case in sources("tele"):
        for filters in range(3):
            segment = Segment(case.segment.rate, case.segment.signal, filters)
            found.append(Case(segment, case.beats, case.known, weight=2))
    counts = {recorded: 8500, infant: 3000, made_up: 2000, ventricular: 600, generated: 1800, only_noise: 2000}
    return found + [make(rng) for make, count in counts.items() for _ in range(count)]


def targets(case: Case, times: np.ndarray) -> np.ndarray:
    """For each candidate: whether it is a beat, the weight of that, its clarity, and the weight of that."""
    beat, weight = np.zeros(len(times)), np.full(len(times), float(case.weight))
    after = np.searchsorted(times, case.beats).clip(0, len(times) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(np.abs(times[after] - case.beats) < np.abs(times[before] - case.beats), after, before)
    reach = min(0.1, 0.3 * float(np.median(np.diff(case.beats)))) if len(case.beats) > 2 else 0.1
    # Either peak of a split complex will do.
    for side in (before, after):
        weight[side[(side != nearest) & (np.abs(times[side] - case.beats) < reach)]] = 0
    beat[nearest[np.abs(times[nearest] - case.beats) < 1.2 * reach]] = 1
    if case.known is not None:
        weight *= at_times(case.known, times)
    if case.clarity is None:
        return np.stack([beat, weight, beat, 0.05 * beat], 1)
    clarity = at_times(case.clarity, times)
    return np.stack([beat, weight, clarity, 0.15 * weight * np.maximum(beat, 0.3 * (clarity < 0.3))], 1)


def one_round(rng: Generator, training: list[Case], folder: Path, steps: int, afresh: bool) -> None:
    """Runs the detector with the weights in the folder, and replaces them with better ones."""
    java("CandidateDump", folder / "segments", folder / "rows", folder / "weights")
    rows = read_rows(folder / "rows", FEATURES)
    times = times_by_segment(rows, len(training))
    wanted = np.concatenate([targets(case, t) for case, t in zip(training, times) if len(t)])
    wrong = np.average((rows[:, 2] > 0) != wanted[:, 0], weights=wanted[:, 1])
    print(f"qrs: {len(rows)} candidates, {100 * wrong:.2f} % misjudged before this round", flush=True)
    x = rows[:, 3:].reshape(len(rows), 2, FEATURES)
    network = Network(x, *SIZES)
    if not afresh:
        network.load(folder / "weights")
    network.fit_answers(rng, x, wanted[:, ::2], wanted[:, 1::2], steps, BATCH, 0.006 if afresh else 0.003)
    network.save(folder / "weights")


def fit(rng: Generator, folder: Path) -> None:
    training = cases(rng)
    write_filtered([case.segment for case in training], folder / "segments")
    # The first round's detector ignores its inputs, so that no fit depends on an earlier one.
    Network(np.zeros((1, 2, FEATURES)), *SIZES).save(folder / "weights")
    for steps in STEPS_OF_ROUNDS:
        one_round(rng, training, folder, steps, afresh=True)
    one_round(np.random.default_rng(2), training, folder, LAST_STEPS, afresh=False)
    (MODELS / "qrs.txt").write_text((folder / "weights").read_text())
