#!/usr/bin/env python3
"""Fits the networks of detection and of the rhythm step, and writes them into the library. See docs/models.md."""
import argparse
import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch

import fit_pulses
import fit_qrs
import fit_rhythm
import fit_waves
import fit_window


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["pulses", "qrs", "waves", "window", "rhythm"],
                        help="fit these networks alone")
    parser.add_argument("--folds", type=int, default=0, help="also cross-validate T ends and P onsets over records")
    options = parser.parse_args()
    if "ISOLINE_DATA" not in os.environ:
        parser.error("set ISOLINE_DATA to the folder that holds the databases")
    if options.folds == 1 or options.folds < 0:
        parser.error("--folds must be 2 or more")
    torch.set_num_threads(1)
    # In this order, for each takes its input from the library, with the ones before it in place.
    fits: dict[str, Callable[[np.random.Generator, Path], None]] = {
        "pulses": fit_pulses.fit, "qrs": fit_qrs.fit, "waves": partial(fit_waves.fit, folds=options.folds),
        "window": fit_window.fit, "rhythm": fit_rhythm.fit}
    for name in [options.only] if options.only else fits:
        with tempfile.TemporaryDirectory() as folder:
            fits[name](np.random.default_rng(1), Path(folder))


if __name__ == "__main__":
    main()
