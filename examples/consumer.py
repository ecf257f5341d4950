#!/usr/bin/env python3
"""Applies the updates of the map "square" until it has been solved whole, and prints its poses.

Usage: consumer.py [HOST:PORT [TOPIC_PREFIX]]
"""
import json
import sys
import uuid

from confluent_kafka import Consumer

servers = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:9092"
prefix = sys.argv[2] if len(sys.argv) > 2 else "homeward"

consumer = Consumer({
    "bootstrap.servers": servers,
    "group.id": f"example-{uuid.uuid4()}",
    "auto.offset.reset": "earliest",
    "isolation.level": "read_committed",  # Hides what a crashed worker never committed.
})
consumer.subscribe([f"{prefix}.trajectories"])

poses = {}
while True:
    record = consumer.poll(60)
    if record is None or record.error():
        sys.exit(f"no update: {record.error() if record else 'is a worker running?'}")
    update = json.loads(record.value())
    if update["map"] == "square":
        poses.update({pose["id"]: pose for pose in update["poses"]})
        if update["events"] >= 6 and update["part"] == update["parts"]:  # All that producer.py sends.
            break
consumer.close()

for number, pose in sorted(poses.items()):
    print(number, *(f"{round(pose[axis], 2) + 0.0:.2f}" for axis in ("x", "y")))
