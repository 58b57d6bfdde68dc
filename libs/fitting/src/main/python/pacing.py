"""Made-up pacing pulses, as amplifiers and monitors pass them on."""
import numpy as np
from numpy.random import Generator
from scipy import signal as dsp

from disturbances import log_uniform

FINE_HZ = 10000
TIMES = np.arange(-0.06, 0.3, 1 / FINE_HZ)


def rectangle(start: float, width: float) -> np.ndarray:
    return ((TIMES >= start - 1e-6) & (TIMES < start + width - 1e-6)).astype(float)


def direct(rng: Generator) -> np.ndarray:
    """A pulse after an amplifier's low-pass, with or without a recharge tail of the same area."""
    width, tail = log_uniform(rng, 0.0001, 0.002), rng.random() < 0.6
    x = rectangle(0, width)
    if tail:
        decay = np.exp(-np.maximum(0, TIMES - width) / rng.uniform(0.003, 0.027)) * (TIMES >= width)
        x -= decay * x.sum() / decay.sum()
    order, cutoff = (2, 150.0) if rng.random() < 0.6 else (int(rng.integers(1, 5)), log_uniform(rng, 90, 300))
    x = dsp.sosfilt(dsp.butter(order, cutoff, fs=FINE_HZ, output="sos"), x)
    return x * log_uniform(rng, 2000, 150000 if tail else 700000)


def blurred(rng: Generator) -> np.ndarray:
    """What a monitor draws in a pulse's place: rectangles of up to 22 ms, with overshoot and ringing."""
    width = rng.uniform(0.003, 0.022)
    x = rectangle(0, width)
    if rng.random() < 0.3:
        x += rng.uniform(-0.8, 0.3) * rectangle(width * rng.uniform(0.3, 1), rng.uniform(0.003, 0.01))
    if rng.random() < 0.75:
        tail = dsp.lfilter(*dsp.butter(int(rng.integers(1, 3)), log_uniform(rng, 8, 35), fs=FINE_HZ), x)
        x -= rng.uniform(0.4, 1.2) * np.roll(tail, int(rng.choice([0, rng.uniform(0.5, 1)]) * width * FINE_HZ))
    if rng.random() < 0.35:
        notch = dsp.iirnotch(rng.choice([50, 60]), rng.uniform(0.7, 4), FINE_HZ)
        x = dsp.filtfilt(*notch, x) if rng.random() < 0.5 else dsp.lfilter(*notch, x)
    low_pass = dsp.butter(int(rng.integers(3, 13)), rng.uniform(55, 130), fs=FINE_HZ, output="sos")
    x = dsp.sosfiltfilt(low_pass, x) if rng.random() < 0.6 else dsp.sosfilt(low_pass, x)
    x = np.roll(x, np.searchsorted(TIMES, 0) - int(np.argmax(np.abs(x) > 0.3 * np.abs(x).max())))
    return x / np.abs(x).max() * log_uniform(rng, 120, 4000)


def moments(rng: Generator, beats: np.ndarray, seconds: float) -> list[np.ndarray]:
    """When each chamber is paced: before the beats, or at a rate of its own, without capture."""
    if len(beats) > 2 and np.median(np.diff(beats)) > 0.48 and rng.random() < 0.65:
        ventricle = beats[rng.random(len(beats)) < rng.choice([1, 1, 0.5])] - rng.uniform(0.03, 0.12)
    else:
        ventricle = np.arange(rng.uniform(0.1, 1), seconds, 60 / rng.uniform(45, 110))
    ventricle = ventricle + rng.uniform(-0.003, 0.003, len(ventricle))
    atrium = ventricle - rng.uniform(0.12, 0.26)
    return [[ventricle], [atrium], [atrium, ventricle]][rng.integers(3)]


def add_pulses(rng: Generator, x: np.ndarray, rate: float, beats: np.ndarray) -> np.ndarray:
    """Adds a pacemaker to two leads, and returns the pulses' times."""
    kind = blurred if rate > 190 and rng.random() < 0.45 else direct
    chambers = moments(rng, beats, x.shape[1] / rate)
    shape = kind(rng)
    for times in chambers:
        shape = kind(rng) if rng.random() < 0.3 else shape
        gains = rng.choice([-1, 1], (2, 1)) * rng.uniform(0.4, 1, (2, 1)) * rng.choice([1, 1, 0.4])
        for at in times:
            i = np.arange(max(0, int((at + TIMES[0]) * rate)), min(x.shape[1], int((at + TIMES[-1]) * rate)))
            x[:, i] += gains * np.interp(i / rate - at, TIMES, shape)
    return np.sort(np.concatenate(chambers))
