"""Trains the network of the frames."""
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from scipy import ndimage, signal as dsp
from torch import Tensor, nn

import disturbances
import frame_cases
from composed_rhythms import composed, drawn, edited, no_ecg, sped_up
from disturbances import log_uniform
from frame_cases import CONVENTIONS, FRAMES, Case
from frame_network import DELAY, NO_ECG, PATTERNS, RATE, SINUS, STEP, T, WAVES, FrameNetwork, Muon, inputs
from records import MODELS

# Each pass has its steps and its learning rate.
PASSES = [(16000, 0.012), (8500, 0.007), (6000, 0.004), (16000, 0.005), (9000, 0.003)]
BATCH = 16
WAVE_WEIGHTS = torch.tensor([3.0, 3.0, 3.0, 4.0])
PATTERN_WEIGHT = 0.4
AGREEMENT_WEIGHT = 2.0
# How much of the patterns' loss each step carries: the first seconds show too little.
SEEN = torch.linspace(-0.4, 2.8, FRAMES // STEP).clamp(0, 1)


def of(database: str, make: Callable[[Generator, str], Case]) -> Callable[[Generator], Case]:
    records = frame_cases.records(database)
    return lambda rng: make(rng, records[rng.integers(len(records))])


@lru_cache(maxsize=None)
def noise_bank() -> np.ndarray:
    """Mixed noise for complexes of size 1, made at 300 Hz so that muscle noise and mains fold as they will in use."""
    rng = np.random.default_rng(2)
    return np.array([frame_cases.framed(disturbances.noise(rng, 3 * FRAMES, 3 * RATE, 1), 3 * RATE)
                     for _ in range(3000)], np.float32)


def disturbed(rng: Generator, case: Case) -> Case:
    bank, x = noise_bank(), case.signal
    empty = not case.allowed[:, :NO_ECG].any()
    size = np.clip(np.ptp(x, axis=1, keepdims=True), 500, 2000)
    gentle = rng.random() < (0.5 if empty else 0.85)
    harshness = log_uniform(rng, 0.005, 0.25) if gentle else log_uniform(rng, 0.02, 1.5)
    noise = bank[rng.integers(len(bank))] * size * harshness * rng.choice([-1, 1])
    if rng.random() < 0.1:
        noise += disturbances.pops(rng, FRAMES, RATE) * size * 0.3
    if rng.random() < 0.08:
        noise += disturbances.spikes(rng, FRAMES) * log_uniform(rng, 60, 400)
    if case.allowed[:, SINUS].all() and rng.random() < 0.08:
        noise += disturbances.gait(rng, FRAMES, RATE) * size * log_uniform(rng, 0.02, 0.15)
    if not empty and (np.diff(noise).std(1) > 0.6 * np.diff(x).std(1)).any():
        case.allowed[:, NO_ECG] = True
    x = x + noise + rng.standard_normal(x.shape) * log_uniform(rng, 0.5, 7)
    if rng.random() < 0.25:
        # The high-pass of a patch or of a monitor, which bends the ST segment and leaves a swing after the T wave.
        pole = np.exp(-2 * np.pi * log_uniform(rng, 0.3, 1.2) / RATE)
        for _ in range(rng.integers(1, 3)):
            x = dsp.lfilter([1], [1, -pole], np.diff(x, prepend=x[:, :1]))
        x *= log_uniform(rng, 0.35, 1.2)
        case.weights[..., T] *= 0.3
    if rng.random() < 0.6:
        # In use it reads a filtered signal: one without wander, and often without the fastest noise.
        x = x - ndimage.gaussian_filter1d(x, rng.uniform(30, 60), mode="nearest", truncate=2.5)
        fast = x - ndimage.gaussian_filter1d(x, rng.uniform(0.6, 1.3))
        limit = np.median(np.abs(fast), 1, keepdims=True) * rng.uniform(0, 5)
        x = x - np.clip(fast, -limit, limit)
    if case.alone < 1 and rng.random() < 0.04:
        # One lead is off, and the other must decide.
        x[1], case.alone = bank[rng.integers(len(bank)), 0] * log_uniform(rng, 1, 2000), 0
    case.signal = x * np.exp(rng.normal(-0.1, 0.4, (2, 1))) * rng.choice([-1, 1], (2, 1), p=[0.45, 0.55])
    return case


def joined(outputs: Tensor, log_weights: Tensor) -> Tensor:
    """Each of two leads, and then their weighted mean."""
    share = torch.sigmoid(log_weights[:, 0] - log_weights[:, 1])
    return torch.cat([outputs, (outputs[:, 1] + share * (outputs[:, 0] - outputs[:, 1]))[:, None]], 1)


def losses(network: FrameNetwork, conventions: Tensor, cases: list[Case]) -> Tensor:
    """That of each wave, that of the patterns, and that of leads that disagree on a T wave without labels."""
    waves, patterns = network(inputs(np.concatenate([case.signal for case in cases])))
    waves = waves.view(len(cases), 2, FRAMES, -1)[:, :, DELAY:]
    patterns = patterns.view(len(cases), 2, -1, PATTERNS + 1)
    shares = np.array([[case.alone / 2, case.alone / 2, 1 - case.alone] for case in cases], np.float32)
    targets = np.array([case.targets[:, :-DELAY] for case in cases])
    weights = np.array([case.weights[:, :-DELAY] for case in cases])
    targets = np.concatenate([targets, targets.mean(1, keepdims=True)], 1)
    weights = np.concatenate([weights, weights.min(1, keepdims=True)], 1) * shares[:, :, None, None]
    # Each database draws its borders a little wider or narrower. The shipped network lies between them.
    offsets = torch.cat([torch.zeros(1, WAVES), conventions - conventions.mean(0)])[[c.convention for c in cases]]
    odds = joined(waves[..., :WAVES], waves[..., WAVES:]) + offsets[:, None, None]
    of_waves = nn.functional.binary_cross_entropy_with_logits(
        odds, torch.from_numpy(targets), torch.from_numpy(weights), reduction="none").sum((0, 1, 2)) / FRAMES
    chances = joined(patterns[..., :PATTERNS], patterns[..., PATTERNS:]).softmax(-1)
    allowed = torch.from_numpy(np.array([case.allowed for case in cases], np.float32))[:, None]
    # The floor keeps a wrong label from weighing much.
    surprise = -((chances * allowed).sum(-1) + 0.003).log()
    of_patterns = (surprise * SEEN * torch.from_numpy(shares)[:, :, None]).mean(2).sum()
    # The leads differ in sign, gain and noise too, so this keeps QT from depending on those.
    unlabelled = torch.tensor([case.alone < 1 and not case.weights[..., T].any() and not case.allowed[:, NO_ECG].any()
                               for case in cases])
    t_wave = odds[unlabelled][..., T].sigmoid()
    of_disagreement = (t_wave[:, :2] - t_wave[:, 2:].detach()).square().mean((1, 2)).sum()
    return torch.cat([of_waves * WAVE_WEIGHTS, PATTERN_WEIGHT * of_patterns[None],
                      AGREEMENT_WEIGHT * of_disagreement[None]]) / len(cases)


def train(network: FrameNetwork, batch: Callable[[], list[Case]], steps: int, rate: float) -> list[float]:
    """Returns the loss of each step."""
    conventions = torch.zeros(len(CONVENTIONS) - 1, WAVES, requires_grad=True)
    matrices = [layer.weight for layer in network.layers()[:-2]]
    others = [p for p in network.parameters() if all(p is not matrix for matrix in matrices)] + [conventions]
    muon, adam = Muon(matrices, 0.02), torch.optim.Adam(others, betas=(0.9, 0.99))
    history = []
    for step in range(steps):
        parts = losses(network, conventions, batch())
        adam.zero_grad()
        parts.sum().backward()
        share = min(1, (step + 1) / (0.01 * steps), (steps - step) / (0.75 * steps))
        adam.param_groups[0]["lr"] = 0.4 * rate * share
        adam.step()
        muon.step(rate * share)
        history.append(parts.detach().numpy())
        if step % 500 == 499:
            print(f"frames: step {step + 1}, losses {np.mean(history[-500:], 0).round(4)}", flush=True)
    return [float(parts.sum()) for parts in history]


def batches(rng: Generator) -> Callable[[], list[Case]]:
    sources: list[tuple[float, Callable[[Generator], Case]]] = [
        (0.15, of("rdb", frame_cases.from_resting)), (0.09, of("ludb", frame_cases.from_resting)),
        (0.08, of("qtdb", frame_cases.from_qtdb)), (0.11, frame_cases.from_ptbxl),
        (0.05, of("cinc2017", frame_cases.from_cinc)), (0.05, of("mitdb", frame_cases.from_holter)),
        (0.05, of("svdb", frame_cases.from_holter)), (0.03, of("cudb", frame_cases.from_fibrillation)),
        (0.015, of("vfdb", frame_cases.from_fibrillation)), (0.18, composed), (0.05, edited), (0.055, drawn),
        (0.045, sped_up), (0.045, no_ecg)]
    shares = [share for share, _ in sources]
    return lambda: [disturbed(rng, sources[i][1](rng)) for i in rng.choice(len(sources), BATCH, p=shares)]


def fit(rng: Generator, folder: Path) -> None:
    torch.set_flush_denormal(True)
    network = FrameNetwork()
    for steps, rate in PASSES:
        train(network, batches(rng), steps, rate)
    network.save(MODELS / "frames.txt")
