"""The network of FrameNetwork.java in PyTorch, and the optimiser that trains it."""
from pathlib import Path

import numpy as np
import torch
from scipy import signal as dsp
from torch import Tensor, nn

from network import write_layers

RATE = 100
# The outputs for a frame come this many frames after it.
DELAY = 22
# Each frame's outputs, and the classes of each step of 8 frames. Frame.java and Pattern.java have the same orders.
P, QRS, T, VENTRICULAR = range(4)
WAVES = 4
SINUS, FIBRILLATION, FLUTTER, TACHYCARDIA, NO_P, BLOCK, PACED, VENTRICULAR_FIBRILLATION, NO_ECG = range(9)
PATTERNS = 9
STEP = 8
FAST, SLOW = 24, 48


def inputs(microvolts: np.ndarray) -> Tensor:
    """The level after a high-pass at 0.3 Hz, and the slope, both compressed. Time is the last axis but one."""
    slope = np.diff(microvolts, axis=-1, prepend=microvolts[..., :1])
    level = dsp.lfilter([1], [1, -0.98], slope)
    both = [level / np.sqrt(np.abs(level) + 100) / 15, slope / np.sqrt(np.abs(slope) + 10) / 5]
    return torch.from_numpy(np.stack(both, -1).astype(np.float32))


def delayed(x: Tensor, steps: int) -> Tensor:
    return nn.functional.pad(x, (0, 0, steps, -steps)) if steps else x


class Residual(nn.Module):
    """Three taps, added to the middle one if the layer is centred, and otherwise to the newest."""

    def __init__(self, channels: int, dilation: int, centred: bool) -> None:
        super().__init__()
        self.linear = nn.Linear(3 * channels, channels)
        self.dilation, self.centred = dilation, centred

    def forward(self, x: Tensor) -> Tensor:
        active = torch.relu(x).transpose(1, 2).unsqueeze(2)
        weight = self.linear.weight.view(x.shape[2], 1, 3, -1).permute(0, 3, 1, 2)
        y = nn.functional.conv2d(active, weight, self.linear.bias, padding=(0, 2 * self.dilation),
                                 dilation=(1, self.dilation))
        return delayed(x, self.dilation * self.centred) + y[:, :, 0, :x.shape[1]].transpose(1, 2)


class FrameNetwork(nn.Module):
    """Takes (leads, frames, 2). Every layer looks back only, so the outputs lag by DELAY."""

    def __init__(self) -> None:
        super().__init__()
        torch.manual_seed(1)
        self.stem = nn.Linear(16, FAST)
        self.encoder = nn.Sequential(Residual(FAST, 1, True), Residual(FAST, 2, True))
        self.down = nn.Linear(4 * FAST, SLOW)
        self.context = nn.Sequential(Residual(SLOW, 1, True), *[Residual(SLOW, d, False) for d in (1, 2, 4, 8, 16)])
        self.up = nn.Linear(SLOW, 4 * FAST)
        self.decoder = nn.Sequential(Residual(FAST, 1, True), Residual(FAST, 2, True))
        self.waves = nn.Linear(FAST, 4 * WAVES)
        self.patterns = nn.Linear(SLOW, PATTERNS + 1)

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """For each frame the waves' log odds and then the lead's log weights; for each step likewise the patterns'."""
        leads = len(x)
        windows = nn.functional.pad(x.flatten(1), (12, 0)).unfold(1, 16, 4)
        fast = self.encoder(self.stem(windows))
        slow = torch.relu(self.context(self.down(torch.relu(fast).reshape(leads, -1, 4 * FAST))))
        fast = self.decoder(delayed(fast, 4) + self.up(slow).view(leads, -1, FAST))
        return self.waves(torch.relu(fast)).view(leads, -1, 2 * WAVES), self.patterns(slow)

    def layers(self) -> list[nn.Linear]:
        return [module for module in self.modules() if isinstance(module, nn.Linear)]

    def save(self, file: Path) -> None:
        write_layers(file, [(layer.weight, layer.bias) for layer in self.layers()])

    def load(self, file: Path) -> None:
        for layer, text in zip(self.layers(), file.read_text().split("\n\n"), strict=True):
            table = torch.from_numpy(np.loadtxt(text.splitlines(), np.float32))
            layer.load_state_dict({"bias": table[:, 0], "weight": table[:, 1:]})


class Muon:
    """Momentum whose step is made orthogonal by a Newton-Schulz iteration (Jordan et al., 2024)."""

    def __init__(self, matrices: list[Tensor], decay: float) -> None:
        self.matrices, self.decay = matrices, decay
        self.momenta = [torch.zeros_like(matrix) for matrix in matrices]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for matrix, momentum in zip(self.matrices, self.momenta):
            assert matrix.grad is not None
            momentum.mul_(0.9).add_(matrix.grad)
            x = matrix.grad + 0.9 * momentum
            tall = x.shape[0] > x.shape[1]
            x = (x.T if tall else x) / (x.norm() + 1e-9)
            for _ in range(4):
                gram = x @ x.T
                x = 3.4445 * x + (2.0315 * gram @ gram - 4.775 * gram) @ x
            matrix.mul_(1 - rate * self.decay).sub_(x.T if tall else x, alpha=rate)
            matrix.grad = None
