#!/usr/bin/env python3
"""Drives a square with a gyro that reads 5 % high, and tells Homeward when it is home again.

Usage: producer.py [HOST:PORT [TOPIC_PREFIX]]
"""
import json
import math
import sys

from confluent_kafka import Producer

servers = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:9092"
prefix = sys.argv[2] if len(sys.argv) > 2 else "homeward"

# Idempotence keeps the events in order through retries. Java's hash spares the workers a forwarding step.
producer = Producer({"bootstrap.servers": servers, "enable.idempotence": True, "partitioner": "murmur2_random"})
errors = []


def send(event: dict) -> None:
    producer.produce(
        f"{prefix}.events",
        key="square",  # The key is the map, which defaults to the robot.
        value=json.dumps({"robot": "square", **event}),
        on_delivery=lambda error, _: errors.append(error),
    )


for side in range(4):
    send({"type": "odometry", "from": side, "to": side + 1,
          "dx": 2, "dy": 0, "dtheta": 1.05 * math.pi / 2, "sigma": [0.01, 0.01, 0.1]})
send({"type": "closure", "from": 4, "to": 0, "dx": 0, "dy": 0, "dtheta": 0, "sigma": [0.01, 0.01, 0.01]})
send({"type": "end", "map": "square"})

if producer.flush(30) > 0 or any(errors):
    sys.exit(f"not all events reached {servers}")
