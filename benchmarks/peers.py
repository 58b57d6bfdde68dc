"""The offline peers of the benchmarks, on SciPy and PyWavelets.

peers.py clean MITDB    prints the samples a second of a high-pass, a notch and wavelet shrinkage
peers.py filter MITDB   only reads every record and runs the two filters, to be timed from outside
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np
from scipy import signal

RATE_HZ = 360
RECORDS = ("100", "105", "119", "208")
SAMPLES_OF_EACH = 108_000
HIGH_PASS = signal.butter(2, 0.67, "highpass", fs=RATE_HZ, output="sos")
NOTCH = signal.iirnotch(60, 30, fs=RATE_HZ)


def read(path: Path) -> np.ndarray:
    """Both leads of a MIT-BIH signal file, which is in format 212, in microvolts."""
    triples = np.fromfile(path, np.uint8).reshape(-1, 3).astype(np.int16)
    first = triples[:, 0] | (triples[:, 1] & 0x0F) << 8
    second = triples[:, 2] | (triples[:, 1] & 0xF0) << 4
    return ((np.stack([first, second]) << 4 >> 4) - 1024) * 5.0


def two_filters(lead: np.ndarray) -> np.ndarray:
    return signal.filtfilt(*NOTCH, signal.sosfiltfilt(HIGH_PASS, lead))


def clean(lead: np.ndarray) -> np.ndarray:
    import pywt  # Here, so that the timed "filter" run does not pay for loading it.

    approximation, *details = pywt.swt(two_filters(lead), "sym4", level=3, trim_approx=True)
    kept = []
    for detail in details:
        noise = np.median(np.abs(detail)) / 0.6745
        kept.append(pywt.threshold_firm(detail, 2.8 * noise, 5 * noise))
    return pywt.iswt([approximation, *kept], "sym4")


def cleaning_speed(folder: Path) -> float:
    # Piece by piece: joined into one array, the script would spend most of its time on page faults.
    leads = np.vstack([read(folder / f"{name}.dat")[:, :SAMPLES_OF_EACH] for name in RECORDS])
    seconds = []
    for _ in range(15):
        start = time.perf_counter()
        for lead in leads:
            clean(lead)
        seconds.append(time.perf_counter() - start)
    return leads.size / statistics.median(seconds)


def main(task: str, folder: Path) -> None:
    if task == "clean":
        print(round(cleaning_speed(folder)))
    else:
        for path in sorted(folder.glob("*.dat")):
            for lead in read(path):
                two_filters(lead)


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("clean", "filter"):
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
