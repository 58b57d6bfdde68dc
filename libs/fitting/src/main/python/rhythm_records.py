"""The records that the rhythm step's models are fitted on, with their rhythms."""
import numpy as np

from records import ROOT, data, read_labels

FITTED = ROOT / "libs/evaluation/src/main/resources/org/isoline/evaluation/rhythm/fitted.txt"
FIBRILLATION = ("(VF", "(VFIB", "(VFL")


def fitted_for_rhythm(database: str) -> list[str]:
    lines = [line.split() for line in FITTED.read_text().splitlines()]
    return [f"{database}/{name}" for line in lines if line[0] == database for name in line[1:]]


def rhythms(record: str) -> list[tuple[int, str]]:
    """The sample at which each rhythm begins. In cudb only fibrillation is marked, and the rest is called "?"."""
    if record.startswith("cudb"):
        marks = [(sample, symbol) for sample, symbol in read_labels(record + ".atr") if symbol in "[]"]
        return [(0, "?")] + [(sample, "(VF" if symbol == "[" else "after") for sample, symbol in marks]
    raw = data(record + ".atr").read_bytes()
    words = np.frombuffer(raw, "<u2").tolist()
    changes, sample, i = [(0, "(N")], 0, 0
    while i < len(words) and words[i]:
        code, value = words[i] >> 10, words[i] & 1023
        if code == 59:
            sample += ((words[i + 1] ^ 32768) - 32768 << 16) + words[i + 2]
            i += 2
        elif code == 63:
            if raw[2 * i + 2:2 * i + 3] == b"(":
                changes.append((sample, raw[2 * i + 2:2 * i + 2 + value].decode().strip("\0")))
            i += (value + 1) // 2
        elif code < 59:
            sample += value
        i += 1
    return changes


def alarm(record: str) -> tuple[str, bool]:
    """The kind of a bedside alarm, and whether the experts found it true."""
    kind, verdict = [line[1:].strip() for line in data(record + ".hea").read_text().splitlines() if line[:1] == "#"]
    return kind, verdict.startswith("True")


def challenge_classes() -> dict[str, str]:
    rows = [line.split(",") for line in data("cinc2017/REFERENCE.csv").read_text().split()]
    return {"cinc2017/" + name: label for name, label in rows}
