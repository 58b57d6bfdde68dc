"""Draws docs/images/filters.png: a made-up noisy ECG before and after two profiles.

Run it at the root of the project: python3 scripts/filter_picture.py
"""
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

RATE_HZ = 500
TIME = np.arange(40 * RATE_HZ) / RATE_HZ
SHOWN = (TIME >= 20) & (TIME < 28)
# Each wave's distance from R and its width in seconds, and its height in millivolts.
NORMAL = [(-0.17, 0.022, 0.13), (-0.03, 0.008, -0.1), (0, 0.01, 1.1), (0.03, 0.009, -0.25), (0.26, 0.045, 0.3)]
ECTOPIC = [(0, 0.028, -1.1), (0.24, 0.06, 0.45)]


def noisy_ecg() -> np.ndarray:
    """In millivolts, with one ectopic beat, wander, hum and muscle noise."""
    random = np.random.default_rng(1)
    ecg = 0.06 * np.sin(2 * np.pi * 50.1 * TIME) + 0.03 * np.diff(random.normal(size=TIME.size + 1))
    for hz, size in ((0.11, 0.4), (0.27, 0.25), (0.45, 0.1)):
        ecg += size * np.sin(2 * np.pi * (hz * TIME + random.random()))
    for index in range(46):
        r, waves = (0.86 * index - 0.28, ECTOPIC) if index == 28 else (0.86 * index, NORMAL)
        for offset, width, height in waves:
            ecg += height * np.exp(-((TIME - 0.5 - r - offset) / width) ** 2 / 2)
    return ecg


def filtered(ecg: np.ndarray, profile: str) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "ecg.csv"), ecg, fmt="%.5f", header="II", comments="")
        subprocess.run(["./isoline", "run", str(Path(folder, "ecg.csv")), "--rate", str(RATE_HZ), "--unit", "mV",
                        "--direct", "--out", folder, "--profile", profile, "--write", "filtered"], check=True)
        return np.loadtxt(Path(folder, "ecg", "filtered.csv"), delimiter=",", usecols=1, skiprows=1) / 1000


def main() -> None:
    figure, panels = plt.subplots(3, figsize=(11, 6.5), sharex=True, sharey=True)
    for panel, profile in zip(panels, ("none", "monitor", "diagnostic")):
        panel.axhline(0, color="#bbbbbb", linewidth=0.6)
        panel.plot(TIME[SHOWN], filtered(noisy_ecg(), profile)[SHOWN], linewidth=0.8,
                   color="#444444" if profile == "none" else "#0b5cad")
        panel.set_title("input" if profile == "none" else f"--profile {profile}", loc="left", fontsize=10)
        panel.set_ylabel("mV")
        panel.margins(x=0)
    panels[-1].set_xlabel("seconds")
    figure.tight_layout()
    figure.savefig("docs/images/filters.png", dpi=100)


if __name__ == "__main__":
    main()
