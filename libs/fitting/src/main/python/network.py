"""The network of LeadNetwork.java, with its gradient and an Adam optimiser."""
from pathlib import Path

import numpy as np

CREDIT = """\
# Written by scripts/detection; do not edit. Fitted to parts of PhysioNet's MIT-BIH Arrhythmia, MIT-BIH Noise
# Stress Test, QT and Lobachevsky University databases (ODC-By 1.0). docs/detection.md has the credits.
"""


class Network:
    """Takes features of the shape (cases, 2 leads, features); those of an absent lead are NaN."""

    def __init__(self, features: int, hidden: int, summary: int, head: int, outputs: int, seed: int = 1) -> None:
        rng = np.random.default_rng(seed)
        shapes = [(features, hidden), (hidden, summary), (summary, head), (head, outputs)]
        self.w = [(rng.standard_normal(shape) / np.sqrt(shape[0])).astype(np.float32) for shape in shapes]
        self.b = [np.zeros(shape[1], np.float32) for shape in shapes]
        self.mean = np.zeros(features, np.float32)
        self.scale = np.ones(features, np.float32)
        self.moments = [(np.zeros_like(p), np.zeros_like(p)) for p in self.w + self.b]
        self.steps = 0

    def standardise(self, x: np.ndarray) -> None:
        """Centres and scales the inputs by this sample. An input that never varies is ignored."""
        self.mean = x[:, 0].mean(0, dtype=np.float64).astype(np.float32)
        spread = x[:, 0].std(0, dtype=np.float64)
        self.scale = np.where(spread > 1e-4, 1 / np.maximum(spread, 0.05), 0).astype(np.float32)

    def forward(self, x: np.ndarray) -> np.ndarray:
        n = len(x)
        self.both = np.flatnonzero(~np.isnan(x[:, 1, 0]))
        self.x = (np.concatenate([x[:, 0], x[self.both, 1]]) - self.mean) * self.scale
        self.hidden = np.maximum(self.x @ self.w[0] + self.b[0], 0)
        summary = self.hidden @ self.w[1] + self.b[1]
        self.difference = summary[n:] - summary[self.both]
        self.second = 0.5 + 0.5 * np.tanh(self.difference[:, -1:] / 2)
        self.pooled = summary[:n]
        self.pooled[self.both] += self.second * self.difference
        self.pooled[:, -1] = 0
        self.pooled[self.both, -1] = 1
        self.head = np.maximum(self.pooled @ self.w[2] + self.b[2], 0)
        return self.head @ self.w[3] + self.b[3]

    def learn(self, gradient: np.ndarray, rate: float, decay: float) -> None:
        """One step down this gradient of the loss by the last outputs."""
        d3 = gradient.astype(np.float32)
        d2 = (d3 @ self.w[3].T) * (self.head > 0)
        first = d2 @ self.w[2].T
        first[:, -1] = 0
        second = first[self.both] * self.second
        second[:, -1] = (second * self.difference).sum(1) * (1 - self.second[:, 0])
        first[self.both] -= second
        d1 = np.concatenate([first, second])
        d0 = (d1 @ self.w[1].T) * (self.hidden > 0)
        deltas = [d0, d1, d2, d3]
        gradients = [a.T @ d for a, d in zip([self.x, self.hidden, self.pooled, self.head], deltas)]
        gradients += [d.sum(0) for d in deltas]
        self.steps += 1
        for p, g, (m, v) in zip(self.w + self.b, gradients, self.moments):
            m += 0.1 * (g - m)
            v += 0.01 * (g * g - v)
            p -= rate * (m / (1 - 0.9 ** self.steps)) / (np.sqrt(v / (1 - 0.99 ** self.steps)) + 1e-8)
        for w in self.w:
            w *= 1 - rate * decay

    def save(self, file: Path) -> None:
        """Writes the weights, with the standardisation folded into the first layer."""
        first = self.w[0] * self.scale[:, None]
        layers = zip([first] + self.w[1:], [self.b[0] - self.mean @ first] + self.b[1:])
        paragraphs = ["\n".join(" ".join(f"{value:.4f}" for value in row) for row in np.vstack([b, w]).T)
                      for w, b in layers]
        file.write_text(CREDIT + "\n\n".join(paragraphs) + "\n")


def sigmoid(x: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(x / 2)


def schedule(step: int, steps: int, peak: float) -> float:
    """A learning rate that warms up, and then falls along a cosine."""
    return float(peak * min(1, (step + 1) / 100) * (1 + np.cos(np.pi * step / steps)) / 2)
