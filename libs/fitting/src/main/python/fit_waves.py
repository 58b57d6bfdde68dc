"""Fits the networks for QRS borders, T ends and P waves."""
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn

import wave_cases
from network import Network
from records import MODELS, java, read_rows, write_filtered
from wave_cases import HAS_BORDERS, HAS_P, P_END, P_ONSET, QRS_END, QRS_ONSET, T_END, TIMES, Case

BORDER_STEP_SECONDS = 0.008
BORDER_STEPS = (22, 26)
STRIDE_SECONDS = 0.02
P_HALF_WIDTH_SECONDS = 0.05
ABSENT_SECONDS = 9.0
# As in Posterior.java.
REACH = 2


@dataclass
class Beats:
    """What the library has asked about the labelled beats: candidates, of which each beat has a run."""
    x: np.ndarray
    seconds: np.ndarray
    first: np.ndarray
    count: np.ndarray
    marks: np.ndarray
    case: np.ndarray

    def where(self, chosen: np.ndarray) -> "Beats":
        return Beats(self.x, self.seconds, *(a[chosen] for a in (self.first, self.count, self.marks, self.case)))

    def outputs(self, network: Network) -> tuple[Tensor, np.ndarray]:
        """The outputs and the seconds by beat and candidate, with "none" after the last. Padding has no probability."""
        present = np.arange(self.count.max() + 1) < self.count[:, None]
        rows = (self.first[:, None] + np.arange(present.shape[1]))[present]
        found = network(self.x[rows])
        padded = torch.zeros(*present.shape, found.shape[1])
        padded[:, :-1, 0] = -100
        seconds = np.full(present.shape, ABSENT_SECONDS)
        seconds[present] = self.seconds[rows]
        flat = padded.flatten(0, 1).index_copy(0, torch.from_numpy(np.flatnonzero(present)), found)
        return flat.view_as(padded), seconds


def asked(name: str, features: int, cases: list[Case], folder: Path) -> Beats:
    """The marks count from each beat's R."""
    java("WaveDump", folder / "segments", folder / "rows", name)
    rows = read_rows(folder / "rows", features)
    starts = np.flatnonzero(np.any(np.diff(rows[:, :2], axis=0, prepend=-1) != 0, axis=1))
    borders = np.array(np.searchsorted(rows[starts, 0], np.arange(len(cases) + 1)))
    chosen, marks = [], []
    for case, first, last in zip(cases, borders, borders[1:]):
        r = rows[starts[first:last], 1]
        within = (r > case.marks[:, [QRS_ONSET]] - 0.02) & (r < case.marks[:, [QRS_END]] + 0.02)
        if within.any():
            chosen.append(first + within.argmax(1)[within.any(1)])
            marks.append(case.marks[within.any(1)])
    beat, labels = np.concatenate(chosen), np.concatenate(marks)
    labels[:, TIMES] -= rows[starts[beat], 1:2]
    return Beats(rows[:, 3:].reshape(len(rows), 2, features), rows[:, 2], starts[beat],
                 np.diff(starts, append=len(rows))[beat], labels, rows[starts[beat], 0].astype(int))


def fit_borders(rng: Generator, beats: Beats) -> Network:
    """A softmax over the steps from the R for each border, towards a narrow bell around the label."""
    beats = beats.where(beats.marks[:, HAS_BORDERS] == 1)
    x = beats.x[beats.first]
    network = Network(x, 64, 16, 32, sum(BORDER_STEPS))
    bells = []
    for seconds, count in zip((-beats.marks[:, QRS_ONSET], beats.marks[:, QRS_END]), BORDER_STEPS):
        bell = np.exp(-(np.clip(seconds / BORDER_STEP_SECONDS, 0, count - 1)[:, None] - np.arange(count)) ** 2)
        bells.append(torch.from_numpy(bell / bell.sum(1, keepdims=True)).float())

    def loss(step: int) -> Tensor:
        batch = rng.integers(len(x), size=384)
        onset, end = network(x[batch]).split(list(BORDER_STEPS), 1)
        rows = torch.from_numpy(batch)
        return nn.functional.cross_entropy(onset, bells[0][rows]) + nn.functional.cross_entropy(end, bells[1][rows])

    network.fit(loss, 5000, 0.008, 0.15)
    return network


def wave_loss(outputs: Tensor, seconds: np.ndarray, centre: np.ndarray, marks: np.ndarray, has: np.ndarray) -> Tensor:
    """A softmax over each beat's candidates and over "none", towards a narrow bell around the label; and the shifts of
    the marks. Where a wave is known to be there but not where, only "none" is wrong."""
    placed = (has == 1) & ~np.isnan(centre)
    strides = (np.nan_to_num(centre)[:, None] - seconds) / STRIDE_SECONDS
    bell = np.exp(-2 * np.minimum(20, strides ** 2)) * (seconds < ABSENT_SECONDS)
    bell = bell / bell.sum(1, keepdims=True) * placed[:, None]
    # The shifts are also taught a little farther out, for a mark is the mean over several candidates.
    near = torch.from_numpy(np.sqrt(bell) / 2).float()
    bell[:, -1] = has == 0
    logs = outputs[:, :, 0].log_softmax(1)
    shifts = torch.from_numpy(np.nan_to_num((marks[:, None] - seconds[:, :, None]) / STRIDE_SECONDS)).float()
    errors = nn.functional.smooth_l1_loss(outputs[:, :, 1:], shifts, reduction="none", beta=0.5).sum(2)
    unplaced = torch.from_numpy((has == 1) & ~placed)
    return ((near * errors - torch.from_numpy(bell).float() * logs).sum()
            - (logs[:, :-1].logsumexp(1) * unplaced).sum()) / len(has)


def fit_ends(rng: Generator, beats: Beats) -> Network:
    beats = beats.where(beats.marks[:, T_END] > beats.seconds[beats.first] - STRIDE_SECONDS)
    network = Network(beats.x, 32, 12, 16, 2)

    def loss(step: int) -> Tensor:
        batch = beats.where(rng.integers(len(beats.first), size=64))
        end = batch.marks[:, T_END]
        within = end < batch.seconds[batch.first + batch.count - 1] + STRIDE_SECONDS
        return wave_loss(*batch.outputs(network), end, end[:, None], within.astype(float))

    network.fit(loss, 6000, 0.008, 0.2)
    return network


def fit_p_waves(rng: Generator, beats: Beats) -> Network:
    centres = (beats.marks[:, P_ONSET] + beats.marks[:, P_END]) / 2
    beats = beats.where(~np.isnan(beats.marks[:, HAS_P]) & ~(centres < beats.seconds[beats.first] - STRIDE_SECONDS))
    network = Network(beats.x, 32, 12, 16, 4)

    def loss(step: int) -> Tensor:
        batch = beats.where(rng.integers(len(beats.first), size=96))
        marks = batch.marks[:, P_ONSET:P_END + 1] + np.array([1, 0, -1]) * P_HALF_WIDTH_SECONDS
        return wave_loss(*batch.outputs(network), marks[:, ::2].mean(1), marks, batch.marks[:, HAS_P])

    network.fit(loss, 6000, 0.008, 0.2)
    return network


def errors_ms(network: Network, beats: Beats, column: int) -> np.ndarray:
    """Of the first mark, chosen as Posterior.java does without a prior; NaN where "none" is likelier."""
    with torch.no_grad():
        outputs, seconds = beats.outputs(network)
    chance = outputs[:, :, 0].softmax(1).numpy()
    waves = np.pad(chance[:, :-1], ((0, 0), (1, 1)))
    best = (waves[:, :-2] + 1.5 * waves[:, 1:-1] + waves[:, 2:]).argmax(1)
    weights = chance[:, :-1] * (np.abs(np.arange(chance.shape[1] - 1) - best[:, None]) <= REACH) + 1e-30
    marks = np.average((seconds + STRIDE_SECONDS * outputs[:, :, 1].numpy())[:, :-1], 1, weights)
    marks -= P_HALF_WIDTH_SECONDS * (column == P_ONSET)
    return np.where(chance[:, -1] > 0.5, np.nan, 1000 * (marks - beats.marks[:, column]))


def cross_validate(rng: Generator, train: Callable[[Generator, Beats], Network], beats: Beats, cases: list[Case],
                   judged: int, column: int, folds: int) -> None:
    """Each record is judged by a network that was fitted without it. The first `judged` cases are those to judge."""
    names = [case.record for case in cases[:judged]]
    fold = np.array([names.index(case.record) % folds if case.record in names else -1 for case in cases])[beats.case]
    labelled = (beats.case < judged) & ~np.isnan(beats.marks[:, column])
    errors = np.full(len(fold), np.nan)
    for held in range(folds):
        network = train(rng, beats.where((beats.case >= judged) & (fold != held)))
        errors[labelled & (fold == held)] = errors_ms(network, beats.where(labelled & (fold == held)), column)
    for database in ("qtdb", "ludb"):
        own = [i for i, name in enumerate(names) if name.startswith(database)]
        found = errors[labelled & np.isin(beats.case, own) & (np.abs(errors) <= 150)]
        total = sum((~np.isnan(cases[i].marks[:, column])).sum() for i in own)
        squares = {names[i]: np.mean(np.fmin(150, np.abs(errors[labelled & (beats.case == i)])) ** 2)
                   for i in own if (labelled & (beats.case == i)).any()}
        print(f"{database}, {'T end' if column == T_END else 'P onset'}, {folds} folds:",
              f"Se {100 * len(found) / total:.1f} %, mean {found.mean():.1f} ms,",
              f"pooled SD {found.std(ddof=1):.1f} ms; worst:",
              *sorted(squares, key=lambda name: -squares[name])[:4], flush=True)


def fit(rng: Generator, folder: Path, folds: int = 0) -> None:
    """The borders come first, for the features of the other waves count from them."""
    judged = wave_cases.as_recorded()
    cases = judged + wave_cases.cases(rng)
    write_filtered([case.segment for case in cases], folder / "segments")
    for name, features, train, column in (("qrs-borders", 51, fit_borders, None), ("t-end", 38, fit_ends, T_END),
                                          ("p-wave", 44, fit_p_waves, P_ONSET)):
        beats = asked(name, features, cases, folder)
        train(np.random.default_rng(1), beats.where(beats.case >= len(judged))).save(MODELS / f"{name}.txt")
        print(f"{name}: {len(beats.first)} beats", flush=True)
        if folds and column:
            cross_validate(rng, train, beats, cases, len(judged), column, folds)
