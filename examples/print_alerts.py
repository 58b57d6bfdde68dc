"""Prints a stream's alerts until a recording of it ends. Needs the packages avro and confluent-kafka."""
import argparse

from print_beats import events, fetch_schema


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stream")
    parser.add_argument("--service", default="http://127.0.0.1:8081", help="where each record's schema is looked up")
    parser.add_argument("--bootstrap", default="127.0.0.1:9092")
    args = parser.parse_args()

    for record in events(args.bootstrap, lambda header: fetch_schema(args.service, header), "ecg.alerts"):
        event = record["event"]
        if record["streamId"] != args.stream:
            continue
        if "raised" not in event:
            return
        # A record of 0.1.0 has no kindName.
        kind = record.get("kindName") or event["kind"]
        change = "raised" if event["raised"] else "cleared"
        print(f"{kind} {change} at {event['atSample'] / record['rateHz']:.0f} s", flush=True)


if __name__ == "__main__":
    main()
