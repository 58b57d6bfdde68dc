"""Prints each R wave and T end on ecg.events. Needs the packages avro and confluent-kafka."""
import argparse
import functools
import io
import os
import urllib.request
import uuid
from pathlib import Path
from typing import Any, Callable, Iterator

import avro.io
import avro.schema
from confluent_kafka import Consumer, KafkaException

MARKER = b"\xc3\x01"
HEADER_BYTES = 10  # The marker, and the fingerprint of the writer's schema.


def fetch_schema(service: str, header: bytes) -> str:
    request = urllib.request.Request(f"{service}/v1/schemas/{header.hex()}")
    if "ISOLINE_TOKEN" in os.environ:
        request.add_header("Authorization", f"Bearer {os.environ['ISOLINE_TOKEN']}")
    with urllib.request.urlopen(request, timeout=30) as answer:
        return answer.read().decode()


def events(bootstrap: str, schema_of: Callable[[bytes], str], topic: str = "ecg.events") -> Iterator[Any]:
    @functools.cache
    def reader(header: bytes) -> avro.io.DatumReader:
        return avro.io.DatumReader(avro.schema.parse(schema_of(header)))

    consumer = Consumer({
        "bootstrap.servers": bootstrap,
        "group.id": f"print-beats-{uuid.uuid4()}",
        "enable.auto.commit": False,
        "auto.offset.reset": "earliest",
        "isolation.level": "read_committed",  # Or a crash of a service would show events twice.
    })
    consumer.subscribe([topic])
    try:
        while True:
            message = consumer.poll(1.0)
            if message is None:
                continue
            if message.error():
                raise KafkaException(message.error())
            value = message.value() or b""
            if value.startswith(MARKER):
                yield reader(value[:HEADER_BYTES]).read(avro.io.BinaryDecoder(io.BytesIO(value[HEADER_BYTES:])))
    finally:
        consumer.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("schema", type=Path, nargs="?",
                        help="in place of --service: a schema that is no newer than any record on the topic")
    parser.add_argument("--service", default="http://127.0.0.1:8081",
                        help="where each record's schema is looked up, with ISOLINE_TOKEN if that is set")
    parser.add_argument("--bootstrap", default="127.0.0.1:9092")
    parser.add_argument("--stream", help="follow this stream alone, and stop when a recording of it ends")
    args = parser.parse_args()

    def schema_of(header: bytes) -> str:
        return args.schema.read_text(encoding="utf-8") if args.schema else fetch_schema(args.service, header)

    for record in events(args.bootstrap, schema_of):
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
