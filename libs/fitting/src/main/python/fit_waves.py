#!/usr/bin/env python3
"""Fits the networks for QRS borders and T ends, and writes them into the library. See docs/detection.md."""
import tempfile
from pathlib import Path

import numpy as np
from numpy.random import Generator

from network import Network, schedule
from records import MODELS, java, read_rows, write_filtered
from wave_cases import Case, cases

SEGMENTS = 12000
BORDER_FEATURES = 51
BORDER_STEP_SECONDS = 0.008
BORDER_STEPS = (22, 26)
FEATURES = 38
STRIDE_SECONDS = 0.02
STEPS = 30000
BATCH = 48


def beats_of(training: list[Case], rows: np.ndarray) -> np.ndarray:
    """For each labelled beat: its first row, its number of rows, and its three marks in seconds from its R."""
    starts = np.flatnonzero(np.any(np.diff(rows[:, :2], axis=0, prepend=-1) != 0, axis=1))
    counts = np.diff(starts, append=len(rows))
    borders = np.searchsorted(rows[starts, 0], np.arange(len(training) + 1))
    found = []
    for case, first, last in zip(training, borders, borders[1:]):
        r = rows[starts[first:last], 1]
        for marks in case.marks:
            for i in first + np.flatnonzero((r > marks[0] - 0.02) & (r < marks[1] + 0.02))[:1]:
                found.append((starts[i], counts[i], *(marks - rows[starts[i], 1])))
    return np.array(found)


def train_borders(rng: Generator, network: Network, rows: np.ndarray, beats: np.ndarray) -> None:
    """A softmax over the steps from the R for each border, towards a narrow bell around the label."""
    x = rows[beats[:, 0].astype(int), 3:].reshape(len(beats), 2, BORDER_FEATURES)
    network.standardise(x)
    bells = []
    for seconds, count in zip((-beats[:, 2], beats[:, 3]), BORDER_STEPS):
        bell = np.exp(-(np.clip(seconds / BORDER_STEP_SECONDS, 0, count - 1)[:, None] - np.arange(count)) ** 2)
        bells.append(bell / bell.sum(1, keepdims=True))
    wanted = np.hstack(bells)
    for step in range(STEPS):
        batch = rng.integers(len(x), size=4 * BATCH)
        odds = np.split(np.exp(np.clip(network.forward(x[batch]), -50, 50)), BORDER_STEPS[:1], axis=1)
        belief = np.hstack([side / side.sum(1, keepdims=True) for side in odds])
        network.learn((belief - wanted[batch]) / len(batch), schedule(step, STEPS, 0.004), 0.1)


def train_ends(rng: Generator, network: Network, rows: np.ndarray, beats: np.ndarray) -> None:
    """A softmax over each beat's candidates and over "none", towards a narrow bell around the label."""
    x = rows[:, 3:].reshape(len(rows), 2, FEATURES)
    beats = beats[beats[:, 4] > rows[beats[:, 0].astype(int), 2] - STRIDE_SECONDS]
    network.standardise(x[::20])
    for step in range(STEPS):
        batch = beats[rng.integers(len(beats), size=BATCH)]
        counts = batch[:, 1].astype(int)
        heads = np.cumsum(counts) - counts
        owner = np.repeat(np.arange(BATCH), counts)
        chosen = batch[owner, 0].astype(int) + np.arange(len(owner)) - heads[owner]
        shift = (batch[owner, 4] - rows[chosen, 2]) / STRIDE_SECONDS
        beyond = shift[heads + counts - 1] > 1
        wanted = np.exp(-2 * shift ** 2) * ~beyond[owner]
        wanted /= np.add.reduceat(wanted, heads)[owner] + 1e-30
        outputs = network.forward(x[chosen])
        odds = np.exp(np.minimum(outputs[:, 0], 50))
        belief = odds / (1 + np.add.reduceat(odds, heads))[owner]
        gradient = np.stack([belief - wanted, wanted * np.clip(outputs[:, 1] - shift, -1, 1)], 1)
        network.learn(gradient / BATCH, schedule(step, STEPS, 0.004), 0.1)


def fit(rng: Generator, training: list[Case], folder: Path) -> None:
    """The borders come first, for the features of a T end count from them."""
    borders, ends = Network(BORDER_FEATURES, 64, 16, 32, sum(BORDER_STEPS)), Network(FEATURES, 32, 8, 16, 2)
    for name, network, train in (("qrs-borders", borders, train_borders), ("t-end", ends, train_ends)):
        java("WaveDump", name, folder / "segments", folder / "rows")
        rows = read_rows(folder / "rows", len(network.mean))
        train(rng, network, rows, beats_of(training, rows))
        network.save(MODELS / f"{name}.txt")


def main() -> None:
    rng = np.random.default_rng(1)
    training = cases(rng, SEGMENTS)
    with tempfile.TemporaryDirectory() as folder:
        write_filtered([case.segment for case in training], Path(folder) / "segments")
        fit(rng, training, Path(folder))


if __name__ == "__main__":
    main()
