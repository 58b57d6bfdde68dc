#!/usr/bin/env python3
"""Fits the network of the robust QRS detector, and writes it into the library. See docs/detection.md."""
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal as dsp

import disturbances
import synthetic
from disturbances import log_uniform
from network import Network, schedule, sigmoid
from records import BEATS, MODELS, NONE, Segment, data, java, read_labels, read_rows, read_signal, write_filtered

MITDB = [101, 104, 106, 107, 108, 109, 112, 114, 115, 116, 119, 122, 124, 201, 203, 205, 207, 208, 209, 215, 220, 223,
         230]
FEATURES = 57
DISTURBED_SEGMENTS = 6000
NOISE_SEGMENTS = 1200
# The detector remembers the beats that it believed, so each round learns from what the round before has seen.
STEPS_OF_ROUNDS = [1500, 5000, 45000]
BATCH = 512
PROFILE_SHARES = [0.4, 0.4, 0.2]


@dataclass
class Case:
    """A segment with its beats in seconds, the stretch in which they are known, and ten times a second its clarity."""
    segment: Segment
    beats: np.ndarray
    known: tuple[float, float] = (-1, np.inf)
    clarity: np.ndarray | None = None
    weight: float = 1


def labelled(record: str, labels: str) -> Case:
    rate, signal = read_signal(record)
    # Flutter waves count as beats, so that ventricular flutter shows as a high rate and not as a pause.
    beats = np.array([at for at, symbol in read_labels(f"{record}.{labels}") if symbol in BEATS + "!"]) / rate
    known = (beats[0] - 0.3, beats[-1] + 0.3) if labels == "ii" else (-1, np.inf)
    return Case(Segment(rate, signal, NONE), beats, known)


def excerpt(rng: Generator, source: Case) -> Case:
    """Up to 24 s of two leads, mixed anew and played at another pace."""
    rate, signal = source.segment.rate, source.segment.signal
    n = min(signal.shape[1], int(24 * rate))
    start = int(rng.integers(signal.shape[1] - n + 1))
    x = signal[rng.permutation(len(signal))[:2], start:start + n].astype(float)
    x -= x.mean(1, keepdims=True)
    if rng.random() < 0.3:
        x += rng.uniform(-0.5, 0.5, (2, 1)) * x[::-1]
    pace = log_uniform(rng, 0.8, 1.35)
    beats, known = (source.beats - start / rate) / pace, (np.array(source.known) - start / rate) / pace
    beats = beats[(beats > -1) & (beats < n / rate / pace + 1)]
    return Case(Segment(rate * pace, x, NONE), beats, (known[0], known[1]))


def between_beats(rng: Generator, case: Case) -> int:
    """A sample shortly before a beat's P wave."""
    beats = case.beats if len(case.beats) > 2 else np.arange(1.0, 5.0)
    i = rng.integers(1, len(beats))
    return max(1, min(case.segment.signal.shape[1] - 1, int((0.7 * beats[i] + 0.3 * beats[i - 1]) * case.segment.rate)))


def disturb(rng: Generator, case: Case) -> Case:
    rate, x = case.segment.rate, case.segment.signal
    n = x.shape[1]
    around = [x[:, int((t - 0.07) * rate):int((t + 0.07) * rate)] for t in case.beats if 0.1 < t < n / rate - 0.1]
    size = np.median([np.ptp(beat, axis=1) for beat in around], 0)[:, None] + 20 if around else np.full((2, 1), 1000)
    gain = np.ones((2, n))
    fault = rng.random()
    if fault < 0.07:
        gain[:] = 0
    elif fault < 0.15:
        start = between_beats(rng, case)
        gain[:, start:between_beats(rng, case) if rng.random() < 0.3 else n] = 0
    elif fault < 0.25:
        gain[rng.integers(2), disturbances.stretch(rng, n, rate, 3, 60)] = 0
    elif fault < 0.37:
        gain[:rng.integers(1, 3), between_beats(rng, case):] = log_uniform(rng, 0.05, 5)
    elif fault < 0.5:
        # Heart block: some P waves stay, and lose their QRS complex and T wave.
        for beat, rr in zip(case.beats, np.diff(case.beats)):
            if beat > 0.1 and rr > 0.65 and rng.random() < 0.4:
                gain[:, int((beat - 0.075) * rate):int((beat + min(0.6, rr - 0.28)) * rate)] = 0
    # Gain acts on the steps of the signal, so that a change of gain makes no step of its own.
    x = np.cumsum(np.diff(x, prepend=x[:, :1]) * gain, axis=1)
    noise = disturbances.noise(rng, n, rate, 1 if rng.random() < 0.68 else 0.1) * size
    noise *= np.where(gain > 0, np.minimum(gain, 1), 1)
    if rng.random() < 0.15:
        noise += disturbances.pops(rng, n, rate) * size * log_uniform(rng, 0.3, 20)
    x = (x + noise) * np.array([[log_uniform(rng, 0.12, 2.5)], [log_uniform(rng, 0.12, 2.5)]])
    if rng.random() < 0.3:
        x = np.round(x / 5) * 5
    if rng.random() < 0.1:
        gap = slice(rng.integers(2), 2) if rng.random() < 0.5 else slice(2), disturbances.stretch(rng, n, rate, 0.1, 5)
        x[gap], gain[gap] = np.nan, 0
    leads = 1 if rng.random() < 0.55 else 2
    band = dsp.sosfilt(dsp.butter(2, [3, 30], "bandpass", fs=rate, output="sos"), noise - noise[:, :1])
    tenths = (np.arange(0, n / rate, 0.1) * rate).astype(int).clip(0, n - 1)
    level = np.sqrt(np.abs(ndimage.uniform_filter1d(band ** 2, int(1.2 * rate))[:, tenths])) + 1e-9
    ratio = (size * gain[:, tenths] / level)[:leads].max(0)
    present = gain[:leads].max(0)[(case.beats * rate).astype(int).clip(0, n - 1)] > 0
    segment = Segment(rate, x[:leads].astype(np.float32), int(rng.choice(3, p=PROFILE_SHARES)))
    return Case(segment, case.beats[present], case.known, 1 - 1 / (1 + (ratio / 12) ** 4))


def only_noise(rng: Generator) -> Case:
    """An amplifier's noise, with nothing connected or behind the last beats. No beat may be found in it."""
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
        x, beats = x * log_uniform(rng, 1, 4), beats[:0]
    # The diagnostic profile's Wiener filter leaves single wavelets of the noise, which are the hardest to refuse.
    return Case(Segment(rate, x[:rng.choice([1, 1, 2])], int(rng.choice(3, p=[0.15, 0.15, 0.7]))), beats, weight=5)


def cases(rng: Generator) -> list[Case]:
    mitdb = [labelled(f"mitdb/{number}", "atr") for number in MITDB]
    # The records sel100 to sel233 are excerpts of MIT-BIH.
    names = sorted(f.stem for f in data("qtdb").glob("*.atr") if not (len(f.stem) == 6 and f.stem < "sel3"))
    qtdb = [labelled("qtdb/" + name, "atr") for name in names[::2]]
    ludb = [labelled(f"ludb/{number}", "ii") for number in range(1, 200, 4)]
    found = []
    for case in mitdb:
        for leads in ([0, 1], [0], [1]):
            segment = Segment(case.segment.rate, case.segment.signal[leads], int(rng.choice(3, p=PROFILE_SHARES)))
            # Some second leads do not show every beat, and must not teach the network to guess.
            found.append(Case(segment, case.beats, weight=0.3 if leads == [1] else 2))
    for kind in rng.choice(4, DISTURBED_SEGMENTS, p=[0.46, 0.15, 0.17, 0.22]):
        if kind == 3:
            rate = float(rng.choice([128, 200, 250, 360, 500]))
            signal, marks = synthetic.rhythm(rng, 20, rate, log_uniform(rng, 22, 270))
            found.append(disturb(rng, Case(Segment(rate, signal, NONE), marks[:, 0])))
        else:
            sources = [mitdb, qtdb, ludb][kind]
            found.append(disturb(rng, excerpt(rng, sources[rng.integers(len(sources))])))
    return found + [only_noise(rng) for _ in range(NOISE_SEGMENTS)]


def targets(case: Case, times: np.ndarray) -> np.ndarray:
    """For each candidate: whether it is a beat, the weight of that, its clarity, and the weight of that."""
    beat, weight = np.zeros(len(times)), np.full(len(times), float(case.weight))
    after = np.searchsorted(times, case.beats).clip(0, len(times) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(np.abs(times[after] - case.beats) < np.abs(times[before] - case.beats), after, before)
    # Either peak of a split complex will do.
    for side in (before, after):
        weight[side[(side != nearest) & (np.abs(times[side] - case.beats) < 0.1)]] = 0
    beat[nearest[np.abs(times[nearest] - case.beats) < 0.12]] = 1
    weight[(times < case.known[0]) | (times > case.known[1])] = 0
    if case.clarity is None:
        return np.stack([beat, weight, beat, 0.05 * beat], 1)
    clarity = case.clarity[(times * 10).astype(int).clip(0, len(case.clarity) - 1)]
    return np.stack([beat, weight, clarity, 0.15 * weight * np.maximum(beat, 0.3 * (clarity < 0.3))], 1)


def train(rng: Generator, network: Network, rows: np.ndarray, wanted: np.ndarray, steps: int) -> None:
    x = rows[:, 3:].reshape(len(rows), 2, FEATURES)
    network.standardise(x[::20])
    # Most candidates are easy. The hard ones are drawn more often, and weigh less by as much.
    chance = (0.1 + np.sqrt(np.abs(sigmoid(rows[:, 2]) - wanted[:, 0]))) * wanted[:, 1]
    chance = chance.astype(float) / chance.mean(dtype=float)
    batches = rng.choice(len(x), (steps, BATCH), p=chance / chance.sum())
    for step, batch in enumerate(batches):
        error = sigmoid(network.forward(x[batch])) - wanted[batch, ::2]
        network.learn(error * wanted[batch, 1::2] / chance[batch, None] / BATCH, schedule(step, steps, 0.005), 0.02)


def fit(rng: Generator, training: list[Case], folder: Path) -> Network:
    network = Network(FEATURES, 48, 16, 16, 2)
    network.scale[:] = 0
    for steps in STEPS_OF_ROUNDS:
        network.save(folder / "weights")
        java("CandidateDump", folder / "segments", folder / "weights", folder / "rows")
        rows = read_rows(folder / "rows", FEATURES)
        times = np.split(rows[:, 1], np.searchsorted(rows[:, 0], np.arange(1, len(training))))
        wanted = np.concatenate([targets(case, t) for case, t in zip(training, times) if len(t)])
        wrong = np.average((rows[:, 2] > 0) != wanted[:, 0], weights=wanted[:, 1])
        print(f"{len(rows)} candidates, {100 * wrong:.2f} % misjudged before this round", flush=True)
        train(rng, network, rows, wanted, steps)
    return network


def main() -> None:
    rng = np.random.default_rng(1)
    training = cases(rng)
    with tempfile.TemporaryDirectory() as folder:
        write_filtered([case.segment for case in training], Path(folder) / "segments")
        fit(rng, training, Path(folder)).save(MODELS / "qrs.txt")


if __name__ == "__main__":
    main()
