"""Prints each R wave and T end on ecg.events. Needs the packages avro and confluent-kafka."""
import argparse
import io
import uuid
from pathlib import Path
from typing import Any, Iterator

import avro.io
import avro.schema
from confluent_kafka import Consumer, KafkaException

MARKER = b"\xc3\x01"
HEADER_BYTES = 10  # The marker, and the fingerprint of the writer's schema.


def events(bootstrap: str, schema: Path) -> Iterator[Any]:
    reader = avro.io.DatumReader(avro.schema.parse(schema.read_text(encoding="utf-8")))
    consumer = Consumer({
        "bootstrap.servers": bootstrap,
        "group.id": f"print-beats-{uuid.uuid4()}",
        "enable.auto.commit": False,
        "auto.offset.reset": "earliest",
        "isolation.level": "read_committed",  # Or a crash of a service would show events twice.
    })
    consumer.subscribe(["ecg.events"])
    try:
        while True:
            message = consumer.poll(1.0)
            if message is None:
                continue
            if message.error():
                raise KafkaException(message.error())
            if message.value().startswith(MARKER):
                yield reader.read(avro.io.BinaryDecoder(io.BytesIO(message.value()[HEADER_BYTES:])))
    finally:
        consumer.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("schema", type=Path, help="what 'isoline schema ecg.events' prints")
    parser.add_argument("--bootstrap", default="127.0.0.1:9092")
    parser.add_argument("--stream", help="follow this stream alone, and stop when a recording of it ends")
    args = parser.parse_args()
    for record in events(args.bootstrap, args.schema):
        stream, event = record["streamId"], record["event"]
        if args.stream not in (None, stream):
            continue
        if "quality" in event:
            print(f"{stream} R at {event['rSample'] / record['rateHz']:.3f} s", flush=True)
        elif "qtMs" in event:
            qt = f"{event['qtMs']:.0f} ms" if event["qtMs"] is not None else f"unknown ({event['reason']})"
            print(f"{stream} QT {qt}", flush=True)
        elif args.stream:
            return


if __name__ == "__main__":
    main()
