"""The network of LeadNetwork.java in PyTorch, and the loop that fits it."""
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn

CREDIT = """\
# Written by libs/fitting; do not edit. Fitted to records that are the work of others.
# docs/models.md has the model's card, its list of records and the credits.
"""


class Network(nn.Module):
    """Takes features of the shape (cases, 2 leads, features); those of an absent lead are NaN."""

    def __init__(self, sample: np.ndarray, hidden: int, summary: int, head: int, outputs: int) -> None:
        """Centres and scales the inputs by the sample. An input that never varies is ignored."""
        super().__init__()
        torch.manual_seed(1)
        first = sample[::max(1, len(sample) // 50000), 0].astype(np.float64)
        spread = first.std(0)
        self.mean = torch.tensor(first.mean(0)).float()
        self.scale = torch.tensor(np.where(spread > 1e-4, 1 / np.maximum(spread, 0.05), 0)).float()
        self.lead = nn.Sequential(nn.Linear(first.shape[1], hidden), nn.ReLU(), nn.Linear(hidden, summary))
        self.head = nn.Sequential(nn.Linear(summary, head), nn.ReLU(), nn.Linear(head, outputs))

    def forward(self, x: np.ndarray) -> Tensor:
        both = np.flatnonzero(~np.isnan(x[:, 1, 0]))
        summaries = self.lead((torch.from_numpy(np.concatenate([x[:, 0], x[both, 1]])) - self.mean) * self.scale)
        first, second = summaries.split([len(x), len(both)])
        index = torch.from_numpy(both)
        # A summary's last value is its lead's attention score; for two leads, the softmax is a sigmoid.
        difference = second - first.index_select(0, index)
        pooled = first.index_add(0, index, torch.sigmoid(difference[:, -1:]) * difference)
        several = torch.zeros(len(x), 1).index_fill(0, index, 1)
        return self.head(torch.cat([pooled[:, :-1], several], 1))

    def fit(self, loss: Callable[[int], Tensor], steps: int, rate: float, decay: float) -> None:
        """Takes the loss of each step's batch."""
        optimiser = torch.optim.AdamW(self.parameters(), rate, (0.9, 0.99), weight_decay=decay)
        schedule = torch.optim.lr_scheduler.OneCycleLR(
            optimiser, rate, total_steps=steps, pct_start=0.05, cycle_momentum=False)
        for step in range(steps):
            optimiser.zero_grad()
            loss(step).backward()
            optimiser.step()
            schedule.step()

    def fit_answers(self, rng: Generator, x: np.ndarray, wanted: np.ndarray, weights: np.ndarray, steps: int,
                    size: int, rate: float = 0.006) -> None:
        """Fits yes-or-no outputs. Most cases are easy, so hard ones are drawn more often, and weigh as much less."""
        period = steps // 4 + 1
        batches, chance = np.zeros(0, dtype=np.int64), np.zeros(0)

        def loss(step: int) -> Tensor:
            nonlocal batches, chance
            if step % period == 0:
                chance = (0.05 + np.sqrt(np.abs(self.probabilities(x) - wanted[:, 0]))) * weights[:, 0] + 1e-9
                chance = chance.astype(float) / chance.mean(dtype=float)
                batches = rng.choice(len(x), (period, size), p=chance / chance.sum())
            batch = batches[step % period]
            return nn.functional.binary_cross_entropy_with_logits(
                self(x[batch]), torch.from_numpy(wanted[batch]).float(),
                torch.from_numpy(weights[batch] / chance[batch, None]).float())

        self.fit(loss, steps, rate, 0.04)

    def probabilities(self, x: np.ndarray) -> np.ndarray:
        """Of the first output."""
        with torch.no_grad():
            return torch.cat([self(x[at:at + 8192])[:, 0] for at in range(0, len(x), 8192)]).sigmoid().numpy()

    def load(self, file: Path) -> None:
        """The reverse of save, into this network's own standardisation."""
        paragraphs = file.read_text().removeprefix(CREDIT).split("\n\n")
        tables = [torch.from_numpy(np.loadtxt(text.splitlines(), np.float32, ndmin=2)) for text in paragraphs]
        tables[0][:, 0] += tables[0][:, 1:] @ self.mean
        tables[0][:, 1:] *= torch.where(self.scale > 0, 1 / self.scale, self.scale)
        for layer, table in zip([*self.lead[::2], *self.head[::2]], tables):
            layer.load_state_dict({"bias": table[:, 0], "weight": table[:, 1:]})

    def save(self, file: Path) -> None:
        """Writes the weights, with the standardisation folded into the first layer."""
        layers = [(layer.weight, layer.bias) for layer in [*self.lead[::2], *self.head[::2]]]
        first = layers[0][0] * self.scale
        layers[0] = (first, layers[0][1] - first @ self.mean)
        write_layers(file, layers)


def write_layers(file: Path, layers: list[tuple[Tensor, Tensor]]) -> None:
    """Each layer's weights and biases, as Dense.java reads them."""
    tables = [torch.column_stack([bias, weight]).tolist() for weight, bias in layers]
    paragraphs = ["\n".join(" ".join(f"{value:.4f}" for value in row) for row in table) for table in tables]
    file.write_text(CREDIT + "\n\n".join(paragraphs) + "\n")
