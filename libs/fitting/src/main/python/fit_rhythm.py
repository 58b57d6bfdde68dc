"""Fits the networks that give a beat its class, and that tell atrial fibrillation."""
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from network import Network
from records import MODELS, java, read_rows, write_filtered
from rhythm_cases import CLASSES, Case, cases
from rhythm_records import alarm

BEAT_FEATURES = 75
ATRIAL_FEATURES = 33
# Those of BeatHistory's features that tell of P waves, and their values where there is no signal but only intervals.
WITHOUT_SIGNAL = {2: 0, 3: 0, 4: 0, 17: 0, 18: 0, 19: 0, 31: -0.939}
CONDUCTED_SHARE = 15
RUN_BEATS = 5
STEPS = 9000


def by_case(rows: np.ndarray, count: int) -> list[np.ndarray]:
    return np.split(np.arange(len(rows)), np.searchsorted(rows[:, 0], np.arange(1, count)))


def balanced(names: np.ndarray, kinds: np.ndarray, shares: dict[str, float], power: float) -> np.ndarray:
    """Chances that give each kind its share, and within it each record its size to this power."""
    chances = np.zeros(len(names))
    for kind, share in shares.items():
        own = kinds == kind
        _, which, counts = np.unique(names[own], return_inverse=True, return_counts=True)
        chances[own] = counts[which] ** (power - 1.0)
        chances[own] *= share / chances[own].sum()
    return chances / chances.sum()


def fast_runs(rows: np.ndarray, indices: np.ndarray, until: float) -> np.ndarray:
    """The rows of each five beats at over 100 bpm that end in the 14 s before this time."""
    if len(indices) < RUN_BEATS:
        return np.zeros((0, RUN_BEATS), int)
    runs = np.lib.stride_tricks.sliding_window_view(indices, RUN_BEATS)
    first, last = rows[runs[:, 0], 1], rows[runs[:, -1], 1]
    return runs[(last - first < 0.6 * (RUN_BEATS - 1)) & (last > until - 14)]


def fit_beats(rng: Generator, found: list[Case], rows: np.ndarray) -> Network:
    parts = by_case(rows, len(found))
    x = rows[:, 3:].reshape(len(rows), 2, BEAT_FEATURES)
    allowed = np.concatenate([case.allowed(rows[part, 1]) for case, part in zip(found, parts)])
    names = np.concatenate([np.full(len(part), case.name) for case, part in zip(found, parts)])
    kinds = np.where(allowed.sum(1) == 1, np.array(list(CLASSES))[allowed.argmax(1)], np.where(allowed.all(1), "", "?"))
    chances = balanced(names, kinds, {"N": 0.66, "S": 0.07, "V": 0.12, "F": 0.004, "Q": 0.03, "?": 0.12}, 0.6)
    batches = rng.choice(len(rows), (STEPS, 384), p=chances)
    # A bedside alarm says only whether there was a run, so its likeliest run stands for it.
    bags = [(runs, alarm(case.name)[1]) for case, part in zip(found, parts)
            if case.name.startswith("alarms/v") and len(part)
            for runs in [fast_runs(rows, part, rows[part[-1], 1])] if len(runs)]
    network = Network(x, 48, 25, 32, len(CLASSES))

    def loss(step: int) -> Tensor:
        batch = x[batches[step]] + 0.04 * rng.standard_normal((384, 2, BEAT_FEATURES), np.float32)
        batch[:48, 1] = np.nan
        likelihood = (network(batch).softmax(1) * torch.from_numpy(allowed[batches[step]])).sum(1)
        total = -(likelihood + 0.002).log().mean()
        if step % 2 == 0 and step > STEPS // 10:
            runs, true = bags[rng.integers(len(bags))]
            first = runs.min()
            odds = network(x[first:runs.max() + 1])
            ventricular = odds[:, 2] - odds[:, [0, 1, 3, 4]].logsumexp(1)
            likeliest = ventricular.clamp(max=7)[torch.from_numpy(runs - first)].mean(1).max()
            total = total + (0.02 if true else 0.01) * binary_cross_entropy_with_logits(
                likeliest - 1, torch.tensor(float(true)))
        return total

    network.fit(loss, STEPS, 5e-3, 0.08)
    # A missed ventricular beat costs more than a false one.
    network.head[-1].bias.data[CLASSES.index("V")] += 0.3
    return network


def fit_atria(rng: Generator, found: list[Case], rows: np.ndarray) -> Network:
    parts = by_case(rows, len(found))
    x = rows[:, 3:].reshape(len(rows), 2, ATRIAL_FEATURES)
    rhythm = np.concatenate([case.rhythm_at(rows[part, 1]) for case, part in zip(found, parts)])
    names = np.concatenate([np.full(len(part), case.name) for case, part in zip(found, parts)])
    hand_held = np.char.startswith(names, "cinc")
    kinds = np.where(rhythm == "(AFIB", np.where(hand_held, "hand-held AF", "AF"),
                     np.where(hand_held, "hand-held", "other"))
    kinds[(kinds == "other") & (x[:, 0, CONDUCTED_SHARE] < 0.6)] = "ectopic"
    kinds[np.isin(rhythm, ["(AFL", "?"]) | np.char.startswith(names, "vfdb")] = ""
    shares = {"hand-held AF": 0.2, "AF": 0.12, "hand-held": 0.4, "other": 0.25, "ectopic": 0.03}
    chances = balanced(names, kinds, shares, 0.5)
    batches = rng.choice(len(rows), (STEPS // 3, 384), p=chances)
    network = Network(x, 24, 13, 12, 1)

    def loss(step: int) -> Tensor:
        batch = x[batches[step]] + 0.03 * rng.standard_normal((384, 2, ATRIAL_FEATURES), np.float32)
        batch[:64, 0, list(WITHOUT_SIGNAL)] = list(WITHOUT_SIGNAL.values())
        wanted = torch.from_numpy(rhythm[batches[step]] == "(AFIB").float()
        return binary_cross_entropy_with_logits(network(batch)[:, 0], wanted)

    network.fit(loss, STEPS // 3, 5e-3, 0.1)
    return network


def fit(rng: Generator, folder: Path) -> None:
    found = cases(rng)
    write_filtered([case.segment for case in found], folder / "segments")
    java("RhythmDump", folder / "segments", folder / "beats", folder / "atria")
    fit_beats(rng, found, read_rows(folder / "beats", BEAT_FEATURES)).save(MODELS / "beat-class.txt")
    fit_atria(rng, found, read_rows(folder / "atria", ATRIAL_FEATURES)).save(MODELS / "atrial-fibrillation.txt")
