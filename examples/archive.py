#!/usr/bin/env python3
"""Keeps every map's poses in an SQLite file: those that have retired, and the newest estimate of all others.
All are in their map's present frame.

The file also holds how far the updates have been read, so a restart neither loses nor repeats one.
"""
import argparse
import json
import math
import sqlite3
import sys
import time

from confluent_kafka import OFFSET_BEGINNING, Consumer, Producer, TopicPartition

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file")
parser.add_argument("--bootstrap-servers", default="127.0.0.1:9092")
parser.add_argument("--topic-prefix", default="homeward")
parser.add_argument("--whole", metavar="MAP", help="ask for all that a worker holds of this map, and stop once it is in")
args = parser.parse_args()

db = sqlite3.connect(args.file)
db.executescript("""
    CREATE TABLE IF NOT EXISTS poses (map, run, robot, id, time, x, y, theta, final, PRIMARY KEY (map, run, robot, id));
    CREATE TABLE IF NOT EXISTS landmarks (map, run, landmark, x, y, theta, PRIMARY KEY (map, run, landmark));
    CREATE TABLE IF NOT EXISTS frames (map, run, frame, x, y, theta, PRIMARY KEY (map, run, frame));
    CREATE TABLE IF NOT EXISTS maps (map PRIMARY KEY, run, seq);
    CREATE TABLE IF NOT EXISTS offsets (partition PRIMARY KEY, next);
""")
if "frame" not in [column[1] for column in db.execute("PRAGMA table_info(poses)")]:
    db.execute("ALTER TABLE poses ADD COLUMN frame DEFAULT 0")  # Counts only for a final pose.
db.execute("CREATE INDEX IF NOT EXISTS by_frame ON poses (map, run, frame) WHERE final")


def compose(motion, pose):
    cos, sin = math.cos(motion[2]), math.sin(motion[2])
    return (motion[0] + cos * pose[0] - sin * pose[1], motion[1] + sin * pose[0] + cos * pose[1],
            math.remainder(motion[2] + pose[2], math.tau))


def motion_of(name, run, frame):
    return db.execute("SELECT x, y, theta FROM frames WHERE map = ? AND run = ? AND frame = ?",
                      [name, run, frame]).fetchone() or (0, 0, 0)


def move_frame(name, run, frame, motion):
    """A motion starts from where the poses were published, so the last one is taken back first."""
    last = motion_of(name, run, frame)
    if motion == last:
        return
    change = compose(compose(motion, (0, 0, -last[2])), (-last[0], -last[1], 0))
    rows = db.execute("SELECT rowid, x, y, theta FROM poses WHERE final AND map = ? AND run = ? AND frame = ?",
                      [name, run, frame]).fetchall()
    db.executemany("UPDATE poses SET x = ?, y = ?, theta = ? WHERE rowid = ?",
                   [(*compose(change, row[1:]), row[0]) for row in rows])
    db.execute("REPLACE INTO frames VALUES (?, ?, ?, ?, ?, ?)", [name, run, frame, *motion])


def apply(update):
    name = update["map"]
    run, seq = db.execute("SELECT run, seq FROM maps WHERE map = ?", [name]).fetchone() or (1, 0)
    if update["part"] == 1 and update["seq"] <= seq:  # The map has ended, and its name is used again.
        run, seq = run + 1, 0
    if update["seq"] > seq + 1:
        print(f"{name}: updates {seq + 1} to {update['seq'] - 1} have expired, with the poses that retired in them",
              file=sys.stderr)
    db.execute("REPLACE INTO maps VALUES (?, ?, ?)", [name, run, update["seq"]])
    for frame in update.get("frames", []):
        move_frame(name, run, frame["frame"], (frame["x"], frame["y"], frame["theta"]))
    for pose in update["poses"]:
        at, final, frame = (pose["x"], pose["y"], pose["theta"]), pose.get("final", False), pose.get("frame", 0)
        if final:
            at = compose(motion_of(name, run, frame), at)
        db.execute("REPLACE INTO poses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                   [name, run, pose["robot"], pose["id"], pose.get("time"), *at, final, frame])
    db.executemany("REPLACE INTO landmarks VALUES (?, ?, ?, ?, ?, ?)", [
        (name, run, mark["landmark"], mark["x"], mark["y"], mark.get("theta")) for mark in update.get("landmarks", [])])


def send_flush(name):
    """Returns the offset of the flush. With Java's hash it is not forwarded, and so keeps that offset."""
    producer = Producer({"bootstrap.servers": args.bootstrap_servers, "partitioner": "murmur2_random"})
    reports = []
    producer.produce(f"{args.topic_prefix}.events", json.dumps({"type": "flush", "map": name}), name,
                     on_delivery=lambda error, record: reports.append(error or record.offset()))
    producer.flush(30)
    if not reports or not isinstance(reports[0], int):
        sys.exit(f"the flush was not sent: {reports[0] if reports else 'is the broker running?'}")
    return reports[0]


def last_input(record):
    """The header reads like 3:17-19,24, or 3: for a batch without events."""
    return int(dict(record.headers())["homeward.inputs"].replace(b"-", b",").replace(b":", b",").split(b",")[-1] or -1)


consumer = Consumer({
    "bootstrap.servers": args.bootstrap_servers,
    "group.id": "archive",
    "enable.auto.commit": False,
    "auto.offset.reset": "earliest",
    "isolation.level": "read_committed",
})
topic = f"{args.topic_prefix}.trajectories"
saved = dict(db.execute("SELECT partition, next FROM offsets"))
partitions = consumer.list_topics(topic, 30).topics[topic].partitions
if not partitions:
    sys.exit(f"there is no topic {topic}: has a worker run?")
consumer.assign([TopicPartition(topic, number, saved.get(number, OFFSET_BEGINNING)) for number in partitions])

flush = send_flush(args.whole) if args.whole else None
taken = flushed = whole = False
heard = time.monotonic()
while not whole:
    with db:  # One transaction, for the updates and their offsets.
        for record in consumer.consume(500, 0.5):
            if record.error():
                sys.exit(str(record.error()))
            update = json.loads(record.value())
            apply(update)
            db.execute("REPLACE INTO offsets VALUES (?, ?)", [record.partition(), record.offset() + 1])
            if update["map"] == args.whole:
                heard = time.monotonic()
                if update["part"] == 1:
                    reaches = last_input(record) >= flush
                    # With a solve under way on the side, the next update answers the flush.
                    flushed = taken or (reaches and "homeward.pace" not in dict(record.headers()))
                    taken = taken or reaches
                whole = whole or (flushed and update["part"] == update["parts"])
    if args.whole and time.monotonic() - heard > 600:
        sys.exit("no answer to the flush: is a worker running?")
consumer.close()
