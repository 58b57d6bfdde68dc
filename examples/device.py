"""A device that sends a made-up ECG of 60 bpm as Avro. Needs the package avro, and confluent-kafka for --bootstrap."""
import argparse
import io
import math
import os
import struct
import time
import urllib.error
import urllib.request
from datetime import datetime, timezone
from typing import Callable

import avro.io
import avro.schema

RATE_HZ = 250
CHUNK_SAMPLES = 50
# P, Q, R, S and T: the time within the beat and the width in seconds, and the height in microvolts.
WAVES = [(0.34, 0.025, 120), (0.475, 0.008, -100), (0.5, 0.01, 1100), (0.525, 0.008, -250), (0.78, 0.045, 300)]


def microvolts(sample: int) -> float:
    seconds = sample % RATE_HZ / RATE_HZ
    return sum(height * math.exp(-0.5 * ((seconds - at) / width) ** 2) for at, width, height in WAVES)


def call(url: str, body: bytes | None = None) -> tuple[bytes, str]:
    """Tries until the service answers, and gives the answer with its Avro-Header."""
    request = urllib.request.Request(url, body, {"Content-Type": "application/avro"})
    if "ISOLINE_TOKEN" in os.environ:
        request.add_header("Authorization", f"Bearer {os.environ['ISOLINE_TOKEN']}")
    while True:
        try:
            with urllib.request.urlopen(request, timeout=30) as answer:
                return answer.read(), answer.headers.get("Avro-Header", "")
        except urllib.error.HTTPError as refusal:
            if refusal.code != 429 and refusal.code < 500:
                raise SystemExit(refusal.read().decode()) from refusal
            time.sleep(int(refusal.headers.get("Retry-After", "1")))
        except OSError as error:
            print(f"{url}: {error}; trying again", flush=True)
            time.sleep(1)


def kafka_sender(bootstrap: str, stream: str) -> Callable[[bytes], object]:
    from confluent_kafka import KafkaError, KafkaException, Producer

    producer = Producer({
        "bootstrap.servers": bootstrap,
        "partitioner": "murmur2_random",  # Java's. librdkafka's default puts the stream on another partition.
        "enable.idempotence": True,
    })

    def check(error: KafkaError | None, _message: object) -> None:
        if error:
            raise KafkaException(error)

    def send(value: bytes) -> None:
        producer.produce("ecg.raw", value, stream.encode(), on_delivery=check)
        producer.flush()

    return send


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stream")
    parser.add_argument("--service", default="http://127.0.0.1:8081", help="ingest; ISOLINE_TOKEN is sent if it is set")
    parser.add_argument("--bootstrap", help="write the chunks to Kafka itself, and only take the schema from ingest")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--speed", type=float, default=1, help="times real time")
    args = parser.parse_args()

    # The header comes with the schema, since Python's avro works out another fingerprint than the specification's.
    schema, header = call(f"{args.service}/v1/schemas/ecg.raw")
    writer = avro.io.DatumWriter(avro.schema.parse(schema.decode()))
    chunks = f"{args.service}/v1/streams/{args.stream}/chunks"
    send = kafka_sender(args.bootstrap, args.stream) if args.bootstrap else lambda value: call(chunks, value)

    started_at, start = datetime.now(timezone.utc), time.monotonic()
    total = args.seconds * RATE_HZ
    for first in range(0, total, CHUNK_SAMPLES):
        end = first + CHUNK_SAMPLES
        time.sleep(max(0, start + end / RATE_HZ / args.speed - time.monotonic()))
        value = io.BytesIO()
        value.write(bytes.fromhex(header))
        writer.write({
            "streamId": args.stream, "startedAt": started_at, "rateHz": RATE_HZ, "leads": ["II"], "pipeline": "",
            "firstSample": first, "samplesUv": struct.pack(f"<{CHUNK_SAMPLES}f", *map(microvolts, range(first, end))),
            "calibrated": True, "afterHole": False, "end": end == total, "failure": None,
        }, avro.io.BinaryEncoder(value))
        send(value.getvalue())


if __name__ == "__main__":
    main()
