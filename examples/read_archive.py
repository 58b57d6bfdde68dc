#!/usr/bin/env python3
"""Prints a recording of Isoline's archive, with nothing but Apache Avro (pip install avro).

    read_archive.py isoline-data/archive/streams/bed-7/20260101T080000.000000Z samples|beats|vitals|alerts|limits
"""
import json
import struct
import sys
import zlib
from itertools import accumulate
from pathlib import Path
from typing import Any, Iterator

from avro.datafile import DataFileReader
from avro.io import DatumReader


def records(recording: Path, series: str) -> Iterator[Any]:
    """In order. The last file ends in .open while it still grows."""
    for path in sorted(recording.glob(f"{series}-*.avro*")):
        with DataFileReader(path.open("rb"), DatumReader()) as reader:
            yield from reader


def unpack(lead: Any) -> list[float]:
    levels = [struct.unpack("<f", struct.pack("<i", bits))[0] for bits in accumulate(accumulate(lead["levels"]))]
    return [levels[rank] for rank in accumulate(lead["steps"])] or lead["samplesUv"]


def microvolts(record: Any) -> list[list[float]]:
    """One list for each lead. NaN is a missing sample."""
    leads = [unpack(lead) for lead in record["signals"]]
    if zlib.crc32(b"".join(struct.pack(f"<{len(lead)}f", *lead) for lead in leads)) != record["checksum"]:
        sys.exit(f"the samples from {record['firstSample']} on are damaged")
    return leads


def main() -> None:
    if len(sys.argv) != 3 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    series = sys.argv[2]
    for record in records(Path(sys.argv[1]), series):
        if series == "samples":
            for sample, values in enumerate(zip(*microvolts(record)), record["firstSample"]):
                print(sample, *values, sep=",")
        else:
            print(json.dumps(record, default=str))


if __name__ == "__main__":
    main()
