"""Windows of one lead for the window network: real ones, stretched and disturbed, and made-up ones."""
import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter, resample_poly

from records import challenge_classes, read_labels, read_signal
from rhythm_records import FIBRILLATION, alarm, fitted_for_rhythm, rhythms

RATE = 100
LENGTH = 400
BEATS, WIDE_TACHYCARDIA, FIBRILLATING, NOISE, FLAT = range(5)
# Sources are kept at twice the rate, so that stretching them by straight lines does no harm.
SOURCE_RATE = 200
SHORTEST_SOURCE = 5 * SOURCE_RATE


def at_source_rate(rate: float, leads: np.ndarray) -> np.ndarray:
    """Through the library's box of 20 ms, and without the wander that any profile removes."""
    x = uniform_filter1d(resample_poly(leads, SOURCE_RATE, int(rate), axis=1), 4, axis=1)
    return (x - uniform_filter1d(uniform_filter1d(x, 300, axis=1), 300, axis=1)).astype(np.float32)


class Pool:
    """Stretches of one kind. A record is drawn by the root of its length, so that no patient dominates."""

    def __init__(self) -> None:
        self.stretches: dict[str, list[np.ndarray]] = {}
        self.joined = np.zeros(0, np.float32)

    def add(self, record: str, leads: np.ndarray) -> None:
        if leads.shape[1] >= SHORTEST_SOURCE:
            self.stretches.setdefault(record, []).extend(leads)

    def draw(self, rng: np.random.Generator, count: int, slowest: float, fastest: float) -> np.ndarray:
        if not len(self.joined):
            parts = [(part, sum(map(len, own))) for own in self.stretches.values() for part in own]
            self.joined = np.concatenate([part for part, _ in parts])
            self.lengths = np.array([len(part) for part, _ in parts])
            self.chances = self.lengths / np.sqrt([total for _, total in parts])
        which = rng.choice(len(self.lengths), count, p=self.chances / self.chances.sum())
        room = self.lengths[which] - 2
        step = np.minimum(log_uniform(rng, slowest, fastest, count)[:, 0] * SOURCE_RATE / RATE, room / LENGTH)
        start = (np.cumsum(self.lengths) - self.lengths)[which] + rng.random(count) * (room - step * LENGTH)
        at = start[:, None] + step[:, None] * np.arange(LENGTH)
        whole = at.astype(np.int64)
        left = self.joined[whole]
        return left + (self.joined[whole + 1] - left) * (at - whole).astype(np.float32)


def log_uniform(rng: np.random.Generator, low: float, high: float, count: int) -> np.ndarray:
    return np.exp(rng.uniform(np.log(low), np.log(high), (count, 1))).astype(np.float32)


def rms(x: np.ndarray) -> np.ndarray:
    return x.std(axis=1, keepdims=True) + 1e-3


def ventricular_run(rng: np.random.Generator, leads: np.ndarray, beats: np.ndarray, rate: float,
                    bpm: float, count: int) -> tuple[np.ndarray, np.ndarray]:
    """One ventricular beat, with its T wave drawn nearer, repeated at this rate; and the samples of its R waves."""
    r = rng.choice(beats)
    offsets = np.arange(int(-0.12 * rate), int(0.42 * rate)) / rate
    squeeze = max(1.0, (bpm / 110) ** 0.8)
    source = np.where(offsets < 0.06, offsets, 0.06 + (offsets - 0.06) * squeeze)
    taper = np.clip(np.minimum(source + 0.12, 0.46 - source) / 0.06, 0, 1)
    beat = np.stack([np.interp(r + source * rate, np.arange(r - rate // 1, r + 2 * rate // 1),
                               lead[int(r - rate // 1):int(r + 2 * rate // 1)]) for lead in leads]) * taper
    starts = np.cumsum(60 / bpm * rate * (1 + rng.uniform(0, 0.07) * rng.standard_normal(count))).astype(int)
    starts -= starts[0]
    run = np.zeros((len(leads), starts[-1] + len(offsets)), np.float32)
    for start in starts:
        run[:, start:start + len(offsets)] += beat * (1 + 0.08 * rng.standard_normal((len(leads), 1)))
    return run, starts + int(0.12 * rate)


class Windows:
    """Draws windows, each with the classes that it may have."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng = rng
        self.beats, self.wide, self.runs, self.fibrillation = Pool(), Pool(), Pool(), Pool()
        self.noise, self.doubtful, self.bedside = Pool(), Pool(), Pool()
        for database in "mitdb", "svdb", "vfdb", "cudb":
            for record in fitted_for_rhythm(database):
                self.add_labelled(record)
        for record in fitted_for_rhythm("alarms"):
            kind, true = alarm(record)
            if not (true and kind.startswith(("Ventricular", "Asystole"))):
                leads = at_source_rate(*read_signal(record))
                self.bedside.add(record, leads[:, -15 * SOURCE_RATE:])
                self.doubtful.add(record, leads[:, :-15 * SOURCE_RATE])
        classes = challenge_classes()
        for record in fitted_for_rhythm("cinc2017"):
            pool = self.bedside if classes[record] == "~" else self.doubtful
            pool.add(record, at_source_rate(*read_signal(record)))
        # The second signal of each is kept for judging.
        for record in "nstdb/em", "nstdb/ma":
            self.noise.add(record, at_source_rate(*read_signal(record))[:1])

    def add_labelled(self, record: str) -> None:
        rate, raw = read_signal(record)
        leads = at_source_rate(rate, raw)
        changes = rhythms(record)
        for (start, name), (end, _) in zip(changes, changes[1:] + [(raw.shape[1], "")]):
            part = leads[:, int(start * SOURCE_RATE / rate):int(end * SOURCE_RATE / rate)]
            if name in FIBRILLATION:
                self.fibrillation.add(record, part)
            elif name == "(VT":
                self.wide.add(record, part)
            elif name == "?":
                self.doubtful.add(record, part[:, :-30 * SOURCE_RATE])
            elif name not in ("(NOISE", "(ASYS", "(HGEA", "after"):
                self.beats.add(record, part)
        ectopic = np.array([int(sample * SOURCE_RATE / rate) for sample, symbol in read_labels(record + ".atr")
                            if symbol == "V" and 2 * rate < sample < raw.shape[1] - 3 * rate])
        for _ in range(40 if len(ectopic) >= 10 else 0):
            run, _ = ventricular_run(self.rng, leads, ectopic, SOURCE_RATE, self.rng.uniform(110, 200), 22)
            self.runs.add(record, run)

    def artefact(self, count: int) -> np.ndarray:
        """Recorded or made-up noise, of unit size."""
        rng = self.rng
        x = self.noise.draw(rng, count, 0.5, 2.2)
        made_up = rng.standard_normal((count // 3, LENGTH)).astype(np.float32)
        made_up[::3] *= rng.random(made_up[::3].shape) < log_uniform(rng, 0.005, 0.1, len(made_up[::3]))
        for k, pole in enumerate((0.0, 0.5, 0.8, 0.93, 0.98)):
            made_up[k::5] = lfilter([0.5, 0.5], [1, -pole], made_up[k::5])
        x[:len(made_up)] = made_up
        envelope = np.exp(uniform_filter1d(rng.standard_normal(x.shape), 100, axis=1) * rng.uniform(0, 8, (count, 1)))
        x = rng.permutation(x * envelope.astype(np.float32))
        return x / rms(x)

    def flat(self, count: int) -> np.ndarray:
        """An amplifier's noise, and in half of them P waves."""
        rng = self.rng
        seconds = np.arange(LENGTH) / RATE + rng.random((count, 1))
        period = rng.uniform(0.45, 1.5, (count, 1))
        waves = np.exp(-0.5 * ((seconds % period - period / 2) / rng.uniform(0.018, 0.035, (count, 1))) ** 2)
        height = rng.uniform(30, 220, (count, 1)) * (rng.random((count, 1)) < 0.5)
        return (self.artefact(count) * log_uniform(rng, 0.5, 22, count) + waves * height).astype(np.float32)

    def disturbed(self, x: np.ndarray, least: float, most: float) -> np.ndarray:
        return x + self.artefact(len(x)) * rms(x) * log_uniform(self.rng, least, most, len(x))

    def sized(self, x: np.ndarray, least: float, most: float) -> np.ndarray:
        return x / rms(x) * log_uniform(self.rng, least, most, len(x))

    def tremor(self, x: np.ndarray) -> np.ndarray:
        """Beats on a wave as fast as fibrillation: a tremor, or atrial flutter."""
        rng, count = self.rng, len(x)
        hz = rng.uniform(3, 8, (count, 1)) * (1 + uniform_filter1d(rng.standard_normal(x.shape), 60, axis=1))
        wave = np.sin(2 * np.pi * np.cumsum(hz, axis=1) / RATE).astype(np.float32)
        return x + wave * np.abs(x).max(axis=1, keepdims=True) * rng.uniform(0.05, 0.35, (count, 1)).astype(np.float32)

    def draw(self, unit: int) -> tuple[np.ndarray, np.ndarray]:
        """So many hundreds of windows in microvolts, and for each a row that marks its possible classes."""
        rng = self.rng
        kinds = [
            (self.sized(self.disturbed(self.beats.draw(rng, 16 * unit, 0.7, 1.6), 0.01, 0.6), 25, 900), [BEATS]),
            (self.sized(self.disturbed(self.beats.draw(rng, 3 * unit, 1.6, 2.8), 0.01, 0.2), 50, 900),
             [BEATS, WIDE_TACHYCARDIA]),
            (self.sized(self.disturbed(self.beats.draw(rng, 10 * unit, 0.8, 1.4), 0.6, 4), 80, 2500), [BEATS, NOISE]),
            (self.sized(self.tremor(self.beats.draw(rng, 4 * unit, 0.8, 1.3)), 60, 900), [BEATS, NOISE]),
            (self.doubtful.draw(rng, 7 * unit, 0.85, 1.2), [BEATS, NOISE, FLAT]),
            (self.bedside.draw(rng, 10 * unit, 0.85, 1.2) * log_uniform(rng, 0.6, 1.6, 10 * unit),
             [BEATS, NOISE, FLAT]),
            (self.sized(self.disturbed(self.wide.draw(rng, 5 * unit, 0.8, 1.1), 0.01, 0.3), 80, 1800),
             [WIDE_TACHYCARDIA]),
            (self.sized(self.disturbed(self.runs.draw(rng, 6 * unit, 0.85, 1.1), 0.01, 0.3), 80, 1800),
             [WIDE_TACHYCARDIA]),
            (self.sized(self.disturbed(self.fibrillation.draw(rng, 18 * unit, 0.75, 1.35), 0.01, 0.4), 35, 1800),
             [FIBRILLATING]),
            (self.sized(self.disturbed(self.runs.draw(rng, 2 * unit, 1.4, 1.9), 0.01, 0.3), 80, 1800),
             [WIDE_TACHYCARDIA, FIBRILLATING]),
            (self.sized(self.artefact(13 * unit), 50, 3000), [NOISE]),
            (self.flat(6 * unit), [FLAT])]
        x = np.concatenate([windows for windows, _ in kinds])
        possible = np.concatenate([np.tile(np.isin(range(5), classes), (len(windows), 1))
                                   for windows, classes in kinds])
        # Monitors differ in their bandwidth, and leads in their sign.
        x[::4] = lfilter([1, -1], [1, -0.93], x[::4] - x[::4, :1])
        x[1::7] = lfilter([0.6], [1, -0.4], x[1::7])
        order = rng.permutation(len(x))
        return (x * rng.choice([-1, 1], (len(x), 1)))[order].astype(np.float32), possible[order]
