"""Fits the network that tells what four seconds of one lead show: WindowClassifier in the library."""
from pathlib import Path

import numpy as np
import torch
from torch import nn

from network import write_layers
from records import MODELS
from rhythm_windows import LENGTH, Windows

ROUNDS = 110
BATCH = 250
LEVEL_REACH = 40
SIZE_FLOOR_UV = 3


class WindowNetwork(nn.Module):
    """ConvolutionalNetwork in the library, after WindowClassifier's scaling."""

    def __init__(self) -> None:
        super().__init__()
        self.kernels = [8, 4, 4, 4, 4]
        widths = [1, 8, 12, 16, 20, 24]
        self.convolutions = nn.ModuleList(nn.Linear(k * a, b) for k, a, b in zip(self.kernels, widths, widths[1:]))
        self.hidden = nn.Linear(2 * widths[-1] + 1, 24)
        self.head = nn.Linear(24, 5)
        for layer in self.convolutions:
            nn.init.kaiming_normal_(layer.weight)
        at = torch.arange(LENGTH)
        self.first, self.end = (at - LEVEL_REACH).clamp(min=0), (at + LEVEL_REACH + 1).clamp(max=LENGTH)

    def forward(self, microvolts: torch.Tensor) -> torch.Tensor:
        sums = nn.functional.pad(microvolts.cumsum(1), (1, 0))
        x = microvolts - (sums[:, self.end] - sums[:, self.first]) / (self.end - self.first)
        size = x.abs().mean(1, keepdim=True) + SIZE_FLOOR_UV
        x = (x / (size + x.abs() / 6))[:, :, None]
        for kernel, layer in zip(self.kernels, self.convolutions):
            x = layer(x.unfold(1, kernel, 2).transpose(2, 3).flatten(2)).relu()
        root = (size / 40).sqrt()
        return self.head(self.hidden(torch.cat([x.mean(1), x.amax(1), 3 * (root - 1) / (root + 1)], 1)).relu())


def fit(rng: np.random.Generator, _folder: Path) -> None:
    torch.manual_seed(1)
    windows = Windows(rng)
    network = WindowNetwork()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=ROUNDS * 10_000 // BATCH, pct_start=0.1)
    for turn in range(ROUNDS):
        x, possible = map(torch.from_numpy, windows.draw(100))
        total = 0.0
        for batch, allowed in zip(x.split(BATCH), possible.split(BATCH)):
            # The floor keeps a wrong label, such as a pause within an episode, from dominating.
            loss = -((network(batch).softmax(1) * allowed).sum(1) + 0.003).log().mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            total += loss.item() * BATCH / len(x)
        print(f"round {turn}: loss {total:.3f}", flush=True)
    layers = [*network.convolutions, network.hidden, network.head]
    write_layers(MODELS / "window.txt", [(layer.weight, layer.bias) for layer in layers])
