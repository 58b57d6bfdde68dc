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


def rhythm(rng: Generator, seconds: float, rate: float, bpm: float) -> tuple[np.ndarray, np.ndarray]:
    """Two leads with QRS complexes of about 1 mV, and for each beat its R, QRS onset, QRS end and T end."""
    signal = np.zeros((2, int(seconds * rate)))
    rr = 60 / bpm
    later_rr = 60 / log_uniform(rng, 30, 260) if rng.random() < 0.25 else rr
    jitter = rng.choice([0.01, 0.04, 0.2], p=[0.4, 0.4, 0.2])
    wide = rng.random() < 0.4
    widths = [rng.uniform(0.12, 0.2) if wide else rng.uniform(0.06, 0.11), rng.uniform(0.11, 0.2)]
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
    beats: list[tuple[float, float, float, float]] = []
    r = rng.uniform(-0.3, 0.8)
    while r < seconds + 0.3:
        now = rr if r < seconds / 2 else later_rr
        pace = min(1, np.sqrt(now / 0.75))
        kind = int(rng.random() < ectopy and now > 0.45)
        at = r - kind * rng.uniform(0.1, 0.4) * now
        if not kind:
            draw(signal, rate, r, (-(pr + 0.05) * pace, -pr * pace, -(pr - 0.05) * pace, power, p_size))
        conducted = not blocked[0] < r < blocked[1] and rng.random() >= dropped
        if conducted and (not beats or at - beats[-1][0] > 0.205):
            size = rng.normal(1, 0.05) * (ectopic_size if kind else 1)
            qt = qtc * min(now, 1.5) ** 0.36 + 0.4 * (widths[kind] - 0.09)
            end = max(qt - 0.45 * widths[kind], 0.5 * widths[kind] + 0.09)
            span = min(qt, (end - 0.3 * widths[kind]) / -min(wave[0] for wave in t_waves[kind]))
            later = [(end + a * span, end + b * span, end + c * span, p, s) for a, b, c, p, s in t_waves[kind]]
            for wave in shapes[kind] + later:
                draw(signal, rate, at, wave[:4] + (wave[4] * size,))
            beats.append((at, at - 0.47 * widths[kind], at + 0.55 * widths[kind], at + end))
        r += max(0.21, now * (1 + jitter * rng.standard_normal()))
    return 1000 * signal, np.array(beats).reshape(-1, 4)
