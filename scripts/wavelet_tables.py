"""Writes the wavelets' taps, and the test vectors that check the transform, from PyWavelets.

Run it at the root of the project: python3 scripts/wavelet_tables.py
"""
import textwrap
from pathlib import Path
from typing import Iterable, List

import numpy as np
import pywt

TAPS = Path("libs/dsp/src/main/java/org/isoline/dsp/wavelet/WaveletTaps.java")
VECTORS = Path("libs/dsp/src/test/resources/org/isoline/dsp/wavelet/pywavelets.txt")
ORTHOGONAL = (["haar"] + [f"{name}{order}" for name in ("db", "sym") for order in range(2, 11)]
              + [f"coif{order}" for order in range(1, 6)] + ["dmey"])
BIORTHOGONAL = pywt.wavelist("bior")
LEVELS = 3

SOURCE = '''package org.isoline.dsp.filter.wavelet;

/** Written by scripts/wavelet_tables.py from the coefficients of PyWavelets. */
final class WaveletTaps {{
    /** A name, the analysis low-pass and, after a slash, the synthesis low-pass unless it is the first reversed. */
    static final String TABLE = """
{}
            """;

    private WaveletTaps() {{}}
}}
'''


def taps(values: Iterable[float]) -> str:
    return " ".join(repr(value) if value else "0" for value in values)


def table() -> str:
    entries = [f"{name} {taps(pywt.Wavelet(name).dec_lo)};" for name in ORTHOGONAL]
    entries += [f"{name} {taps(pywt.Wavelet(name).dec_lo)} / {taps(pywt.Wavelet(name).rec_lo)};"
                for name in BIORTHOGONAL]
    return "\n".join(textwrap.fill(entry, 120, initial_indent=" " * 12, subsequent_indent=" " * 14,
                                   break_on_hyphens=False) for entry in entries)


def vectors() -> List[str]:
    """One period of a signal, and for each wavelet what is left of it when each detail is clipped to +-1."""
    signal = np.random.default_rng(1).integers(-9, 10, 16).astype(float)
    lines = ["signal " + " ".join(f"{value:g}" for value in signal)]
    for name in ORTHOGONAL + BIORTHOGONAL + pywt.wavelist("rbio"):
        bands = [(0 * low, np.clip(high, -1, 1)) for low, high in pywt.swt(signal, name, LEVELS)]
        lines.append(name + " " + " ".join(f"{value:.7f}" for value in pywt.iswt(bands, name)))
    return lines


if __name__ == "__main__":
    TAPS.write_text(SOURCE.format(table()))
    VECTORS.parent.mkdir(parents=True, exist_ok=True)
    VECTORS.write_text("\n".join(vectors()) + "\n")
