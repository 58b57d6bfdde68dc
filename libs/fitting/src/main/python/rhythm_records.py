"""The records that the rhythm step's models are fitted on, with their rhythms."""
from records import data, fitted, read_annotations, read_labels

FIBRILLATION = ("(VF", "(VFIB", "(VFL")


def fitted_for_rhythm(database: str) -> list[str]:
    return fitted(database, "fitted-rhythm-records")


def rhythms(record: str) -> list[tuple[int, str]]:
    """The sample at which each rhythm begins. In cudb only fibrillation is marked, and the rest is called "?"."""
    if record.startswith("cudb"):
        marks = [(sample, symbol) for sample, symbol in read_labels(record + ".atr") if symbol in "[]"]
        return [(0, "?")] + [(sample, "(VF" if symbol == "[" else "after") for sample, symbol in marks]
    return [(0, "(N")] + [(sample, note) for sample, _, note in read_annotations(record + ".atr") if note[:1] == "("]


def alarm(record: str) -> tuple[str, bool]:
    """The kind of a bedside alarm, and whether the experts found it true."""
    kind, verdict = [line[1:].strip() for line in data(record + ".hea").read_text().splitlines() if line[:1] == "#"]
    return kind, verdict.startswith("True")
