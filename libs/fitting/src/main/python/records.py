"""Reads PhysioNet's records and labels, and talks to the library through files of segments."""
import os
import re
import subprocess
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[5]
MODELS = ROOT / "libs/dsp/src/main/resources/org/isoline/dsp/network"
SYMBOLS = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r"
BEATS = "NLRBAaJSVrFejnE/fQ?"
NONE, LIGHT, STRONG = range(3)


@dataclass
class Segment:
    """Microvolts, one row for each lead, and which of the filters in Segments.java they are to pass."""
    rate: float
    signal: np.ndarray
    filters: int


def data(name: str) -> Path:
    return Path(os.environ["ISOLINE_DATA"]) / name


def fitted(database: str, list_name: str = "fitted-records") -> list[str]:
    """The committed list of the records that may be fitted on, whatever else is in the database's folder."""
    lines = [line.split() for line in (MODELS / f"{list_name}.txt").read_text().splitlines()]
    return [f"{database}/{name}" for line in lines if line[0] == database for name in line[1:]]


@lru_cache(maxsize=None)
def read_signal(record: str) -> tuple[float, np.ndarray]:
    """The rate and the microvolts of a record in format 16 or 212."""
    lines = [line.split() for line in data(record + ".hea").read_text().splitlines() if line and line[0] != "#"]
    leads, rate = int(lines[0][1]), float(lines[0][2].split("/")[0])
    offset = int(lines[1][1].partition("+")[2] or 0)
    raw = np.fromfile(data(record).with_name(lines[1][0]), np.uint8, offset=offset)
    if lines[1][1] == "212":
        b = raw[:len(raw) // 3 * 3].reshape(-1, 3).astype(np.int16)
        counts = np.stack([b[:, 0] | (b[:, 1] & 15) << 8, b[:, 2] | (b[:, 1] >> 4) << 8], 1).ravel()
        counts = (counts ^ 2048) - 2048
    else:
        counts = raw.view("<i2")
    gains = np.array([float(re.split("[(/]", line[2])[0]) or 200 for line in lines[1:leads + 1]])
    signal = counts[:len(counts) // leads * leads].reshape(-1, leads).T * (1000 / gains[:, None])
    return rate, (signal - np.median(signal, axis=1, keepdims=True)).astype(np.float32)


@lru_cache(maxsize=None)
def read_annotations(file: str) -> list[tuple[int, str, str]]:
    """The sample, the symbol and the note of each annotation."""
    raw = data(file).read_bytes()
    words = np.frombuffer(raw, "<u2").tolist()
    found: list[tuple[int, str, str]] = []
    sample, i = 0, 0
    while i < len(words) and words[i]:
        code, value = words[i] >> 10, words[i] & 1023
        if code == 59:
            sample += ((words[i + 1] ^ 32768) - 32768 << 16) + words[i + 2]
            i += 2
        elif code == 63:
            found[-1] = (*found[-1][:2], raw[2 * i + 2:2 * i + 2 + value].decode("latin-1").strip("\0"))
            i += (value + 1) // 2
        elif code < 59:
            sample += value
            found.append((sample, SYMBOLS[code] if code < len(SYMBOLS) else " ", ""))
        i += 1
    return found


def read_labels(file: str) -> list[tuple[int, str]]:
    return [(sample, symbol) for sample, symbol, _ in read_annotations(file)]


@lru_cache(maxsize=None)
def challenge_classes() -> dict[str, str]:
    rows = [line.split(",") for line in data("cinc2017/REFERENCE.csv").read_text().split()]
    return {"cinc2017/" + name: label for name, label in rows}


def waves(file: str, peaks: str) -> np.ndarray:
    """Onset, peak and end of each wave whose peak has one of these symbols; NaN where a border is not marked."""
    labels = [(0, " ")] + read_labels(file) + [(0, " ")]
    return np.array([(a[0] if a[1] == "(" else np.nan, b[0], c[0] if c[1] == ")" else np.nan)
                     for a, b, c in zip(labels, labels[1:], labels[2:]) if b[1] in peaks]).reshape(-1, 3)


def java(main: str, *arguments: object) -> None:
    """Runs one of the programs of this module."""
    # The sources' weights come first, so that a network fitted a moment ago is the one that runs.
    folders = ["dsp/src/main/resources", "dsp/target/classes", "fitting/target/classes"]
    path = os.environ.get("CLASSPATH", os.pathsep.join(str(ROOT / "libs" / folder) for folder in folders))
    subprocess.run(["java", "-XX:+UseSerialGC", "--add-modules=jdk.incubator.vector", "-cp", path,
                    "org.isoline.fitting." + main, *map(str, arguments)], check=True)


def write_raw(segments: list[Segment], file: Path) -> None:
    with file.open("wb") as out:
        for segment in segments:
            np.array([segment.rate, *segment.signal.shape, segment.filters, 0], ">f4").tofile(out)
            segment.signal.astype(">f4").tofile(out)


def write_filtered(segments: list[Segment], file: Path) -> None:
    """Writes the segments as the library's filters leave them, with the pacing pulses that it finds."""
    raw = file.with_suffix(".raw")
    write_raw(segments, raw)
    java("Segments", raw, file)
    raw.unlink()


def read_rows(file: Path, features: int) -> np.ndarray:
    """What a dump has written: rows of three numbers and the features of two leads."""
    return np.fromfile(file, ">f4").byteswap(inplace=True).view("<f4").reshape(-1, 3 + 2 * features)


def times_by_segment(rows: np.ndarray, segments: int) -> list[np.ndarray]:
    return np.split(rows[:, 1], np.searchsorted(rows[:, 0], np.arange(1, segments)))
