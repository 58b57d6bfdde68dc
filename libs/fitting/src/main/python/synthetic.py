"""Made-up ECG, for the rhythms and shapes that the databases lack."""
import numpy as np
from numpy.random import Generator

from disturbances import log_uniform

# The start, peak and end in seconds from the R, the exponent of the cosine, and the size in each of two leads.
Wave = tuple[float, float, float, float, np.ndarray]


def draw(signal: np.ndarray, rate: float, r: float, wave: Wave) -> None:
    start, peak, end, power, size = wave
    i = np.arange(max(0, int((r + start) * rate) + 1), min(signal.shape[1], int((r + end) * rate) + 1))
    t = i / rate - r - peak
    distance = np.minimum(1, np.where(t < 0, t / (start - peak), t / (end - peak)))
    signal[:, i] += size[:, None] * np.abs(np.cos(np.pi / 2 * distance)) ** power


def axis(rng: Generator) -> np.ndarray:
    return rng.choice([-1, 1], 2) * rng.uniform(0.3, 1, 2)


def qrs_complex(rng: Generator, width: float, paced: bool) -> list[Wave]:
    main, power = axis(rng), rng.uniform(1.3, 2.5)
    waves = [(-0.3 * width * rng.uniform(0.8, 1.5), 0.0, 0.3 * width * rng.uniform(0.8, 1.5), power, main),
             (-0.47 * width, -0.3 * width, -0.1 * width, power, -main * rng.uniform(-0.1, 0.25, 2)),
             (0.05 * width, 0.3 * width, 0.55 * width, power, -main * rng.uniform(-0.2, 1, 2) * rng.random())]
    if width > 0.12 and rng.random() < 0.5:
        peak = rng.uniform(-0.05, 0.05) * width
        waves = [(-0.47 * width, peak, 0.55 * width, power, main)]
    if paced:
        waves.append((-0.5 * width - 0.006, -0.5 * width, -0.5 * width + 0.006, 1, axis(rng) * rng.uniform(0.3, 3)))
    return waves


def repolarisation(rng: Generator, size: np.ndarray) -> list[Wave]:
    """A T wave that ends at 0, in units of the QT interval: perhaps with a first phase or hump, and a U wave."""
    rise, fall, power = rng.uniform(0.25, 0.55), rng.uniform(0.17, 0.32), rng.uniform(1.3, 2.2)
    waves = [(-fall - rise, -fall, 0.0, power, size)]
    kind = rng.random()
    if kind < 0.25:
        fall, first = rng.uniform(0.12, 0.2), rng.uniform(0.5, 1.6) * (-1 if kind < 0.19 else 0.6)
        waves = [(-2 * fall, -fall, 0.0, power, size),
                 (-4 * fall, -2.7 * fall, -rng.uniform(1.2, 2) * fall, power, size * first)]
    if rng.random() < 0.25:
        start, half = rng.uniform(-0.02, 0.12), rng.uniform(0.13, 0.25)
        waves.append((start, start + half, start + 2.2 * half, 2, size * rng.uniform(0.08, 0.4)))
    return waves


def rhythm(rng: Generator, seconds: float, rate: float, bpm: float,
           steady: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """Two leads with QRS complexes of about 1 mV, and for each beat its R, QRS onset, QRS end and T end, and the
    onset, peak and end of its P wave, which are NaN if it has none."""
    signal = np.zeros((2, int(seconds * rate)))
    rr = 60 / bpm
    later_rr = 60 / log_uniform(rng, 30, 260) if rng.random() < 0.25 and not steady else rr
    jitter = rng.choice([0.01, 0.04, 0.2], p=[0.4, 0.4, 0.2])
    wide = rng.random() < 0.4
    widths = [rng.uniform(0.12, 0.23 if rr > 0.6 else 0.2) if wide else rng.uniform(0.06, 0.11), rng.uniform(0.11, 0.2)]
    shapes = [qrs_complex(rng, widths[0], wide and rng.random() < 0.5), qrs_complex(rng, widths[1], False)]
    t_sizes = [axis(rng) * rng.choice([0.2, 0.4, 0.8]), -shapes[1][0][4] * rng.uniform(0.2, 0.6)]
    if rng.random() < 0.3:
        t_sizes[0] = shapes[0][0][4] * rng.uniform(0.8, 1.5)
    t_waves = [repolarisation(rng, size) for size in t_sizes]
    qtc = rng.uniform(0.35, 0.47) if rng.random() < 0.7 else rng.uniform(0.29, 0.62)
    ectopy, ectopic_size = rng.choice([0, 0, 0.1, 0.4]), log_uniform(rng, 0.5, 3)
    p_size, pr, power = axis(rng) * rng.uniform(0.03, 0.25), rng.uniform(0.12, 0.24), rng.uniform(1.3, 2.5)
    blocked = rng.uniform(3, seconds) + np.array([0, rng.uniform(1, 15)]) if rng.random() < 0.25 else np.zeros(2)
    dropped = rng.choice([0, 0, 0, 0, 0.15, 0.5])
    dissociated = rr > 1 and rng.random() < 0.3
    for at in np.arange(rng.random(), seconds, rng.uniform(0.55, 1)) if dissociated else np.zeros(0):
        draw(signal, rate, at, (-0.055, 0.0, 0.055, power, p_size))
    beats: list[tuple[float, ...]] = []
    r = rng.uniform(-0.3, 0.8)
    while r < seconds + 0.3:
        now = rr if r < seconds / 2 else later_rr
        pace = min(1, np.sqrt(now / 0.75))
        kind = int(rng.random() < ectopy and now > 0.45)
        at = r - kind * rng.uniform(0.1, 0.4) * now
        p_wave = (-(pr + 0.05) * pace, -pr * pace, -(pr - 0.05) * pace)
        if not kind and not dissociated:
            draw(signal, rate, r, p_wave + (power, p_size))
        conducted = not blocked[0] < r < blocked[1] and rng.random() >= dropped
        if conducted and (not beats or at - beats[-1][0] > 0.205):
            size = rng.normal(1, 0.05) * (ectopic_size if kind else 1)
            qt = qtc * min(now, 1.5) ** 0.36 + 0.4 * (widths[kind] - 0.09)
            end = max(qt - 0.45 * widths[kind], 0.5 * widths[kind] + 0.09)
            span = min(qt, (end - 0.3 * widths[kind]) / -min(wave[0] for wave in t_waves[kind]))
            later = [(end + a * span, end + b * span, end + c * span, p, s) for a, b, c, p, s in t_waves[kind]]
            for wave in shapes[kind] + later:
                draw(signal, rate, at, wave[:4] + (wave[4] * size,))
            p_marks = [np.nan if kind or dissociated else r + mark for mark in p_wave]
            beats.append((at, at - 0.47 * widths[kind], at + 0.55 * widths[kind], at + end, *p_marks))
        r += max(0.21, now * (1 + jitter * rng.standard_normal()))
    return 1000 * signal, np.array(beats).reshape(-1, 7)


def test_generator(rng: Generator, seconds: float, rate: float,
                   bpm: tuple[float, float] = (14, 360)) -> tuple[np.ndarray, np.ndarray]:
    """Two leads of triangles or smooth bumps, alone or with a T wave that may be the taller, and their apexes."""
    rr = 60 / log_uniform(rng, *bpm)
    width = rng.uniform(0.035, min(0.2, 0.68 * rr))
    beats = np.arange(rng.uniform(0, max(1, min(rr, 2))), seconds, rr)
    t = (np.arange(int(seconds * rate)) / rate - beats[0] + 0.3 * rr) % rr - 0.3 * rr
    rise = width * (0.5 if rng.random() < 0.6 else rng.uniform(0.35, 0.65))
    rise = min(rise, 0.3 * rr) if width < 0.6 * rr else rise
    x = np.maximum(0, 1 - np.where(t < 0, -t / rise, t / (width - rise))) + np.maximum(0, 1 - (rr - t) / rise)
    if rng.random() < 0.25:
        x = np.sin(np.pi / 2 * x) ** rng.uniform(1, 2)
    if rr > 0.55 and width < 0.125 and rng.random() < 0.4:
        length, end = rng.uniform(0.16, 0.22), rng.uniform(0.29, 0.36)
        x += rng.uniform(0.2, 1.5) * np.sin(np.pi * np.clip((end - t) / length, 0, 1)) ** rng.choice([1, 1, 2])
    x[:max(0, int((beats[0] - max(rise, 0.3 * rr)) * rate))] = 0
    return log_uniform(rng, 380, 5000) * np.array([[rng.choice([-1, 1])], axis(rng)[:1]]) * x, beats


def ventricular_run(rng: Generator, seconds: float, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """An ordinary rhythm that turns into ventricular tachycardia, in which each complex runs into the next."""
    signal, marks = rhythm(rng, seconds, rate, log_uniform(rng, 55, 120))
    kept = marks[marks[:, 3] < rng.uniform(-0.3, 0.6) * seconds]
    start = max(0.0, kept[-1, 3]) if len(kept) else 0.0
    signal[:, int(start * rate):] = 0
    rr, size = 60 / rng.uniform(110, 280), log_uniform(rng, 500, 3000)
    width = min(rng.uniform(0.14, 0.26), 0.75 * rr)
    main, power, t_end = axis(rng), rng.uniform(1, 2.2), min(rr * rng.uniform(0.65, 0.9), 0.42)
    rise, fall = width * rng.uniform(0.3, 0.6), width * rng.uniform(0.35, 0.6)
    notch = rng.uniform(-0.3, 0.3) * width
    waves = [(-rise, 0.0, fall, power, main),
             (notch - 0.03, notch, notch + 0.03, 2, main * rng.uniform(-0.25, 0.25, 2)),
             (0.5 * fall, 0.3 * fall + 0.5 * t_end, t_end + 0.1 * fall, 1.3, -main * rng.uniform(0.15, 0.7))]
    beats = start + 0.12 + np.cumsum(np.r_[0, rr * rng.normal(1, rng.choice([0.01, 0.05]), int(seconds / rr) + 2)])
    beats = beats[beats < seconds + 0.3]
    swing = rng.choice([0.05, 0.4]) * np.sin(rng.uniform(0.2, 0.8) * np.arange(len(beats)))
    for at, change in zip(beats, swing):
        for wave in waves:
            draw(signal, rate, at, wave[:4] + (wave[4] * size * (1 + change),))
    return signal, np.r_[kept[:, 0], beats]
