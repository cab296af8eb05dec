"""Measures the processor time of a whole `skewmon check` of large recordings, and of Python reading the same columns.

Usage: recordings.py BINARY [SECONDS]. SECONDS is how long the recorded robot runs; the flight is six times as long.
It needs the packages `mcap`, `mcap-ros1-support`, `mcap-ros2-support` and `pyulog`.
"""

import json
import math
import random
import resource
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer
from mcap_ros1.decoder import DecoderFactory as Ros1Decoders
from mcap_ros2.decoder import DecoderFactory as Ros2Decoders
from pyulog import ULog  # type: ignore[import-untyped]

ROUNDS = 2
RUNS_A_ROUND = 3
FIRST_SECOND = 1_773_446_400

# The fields in use of each topic.
Columns = Mapping[str, Sequence[str]]

# A mobile robot: each topic's rate in Hz, and its fields after the header.
ROBOT = {
    "/imu": (200, "Quaternion orientation\nfloat64[9] covariance\nVector angular\nVector linear"),
    "/odom": (50, "Vector position\nQuaternion orientation\nfloat64[36] covariance\nVector linear\nVector angular"),
    "/scan": (10, "float32[] ranges"),
}
ROBOT_COLUMNS = {"/odom": ["position.x", "position.y"], "/imu": ["linear.z"]}
SHARED_TYPES = {
    "robot/Vector": "float64 x\nfloat64 y\nfloat64 z",
    "robot/Quaternion": "float64 x\nfloat64 y\nfloat64 z\nfloat64 w",
}
HEADERS = {
    "ros1": "uint32 seq\ntime stamp\nstring frame_id",
    "cdr": "builtin_interfaces/Time stamp\nstring frame_id",
}
SCHEMA_ENCODINGS = {"ros1": "ros1msg", "cdr": "ros2msg", "json": "jsonschema"}

# A drone: each topic's rate in Hz and its number of floats, much as in PX4's default profile.
DRONE = {
    "sensor_combined": (200, 10),
    "vehicle_angular_velocity": (50, 6),
    "vehicle_rates_setpoint": (50, 6),
    "vehicle_torque_setpoint": (50, 3),
    "vehicle_thrust_setpoint": (50, 3),
    "vehicle_attitude": (20, 8),
    "vehicle_attitude_setpoint": (20, 11),
    "vehicle_local_position": (10, 40),
    "actuator_motors": (10, 12),
    "battery_status": (5, 36),
}
DRONE_COLUMNS = {"vehicle_attitude": ["v0", "v1"], "vehicle_local_position": ["v2"]}
BUSIEST_COLUMNS = {"sensor_combined": ["v0", "v1", "v2"]}


def ticks(rates: Mapping[str, int], seconds: int) -> Iterator[tuple[str, int]]:
    """The topic and the microseconds of each message, in order."""
    fastest = max(rates.values())
    for tick in range(fastest, fastest * (seconds + 1)):
        yield from (
            (topic, tick * 1_000_000 // fastest) for topic, rate in rates.items() if tick % (fastest // rate) == 0
        )


def robot_message(topic: str, noise: Callable[[], float]) -> dict[str, Any]:
    """The fields of a message after its header, in the order of its definition."""

    def vector(axes: str = "xyz") -> dict[str, float]:
        return {axis: noise() for axis in axes}

    if topic == "/imu":
        return {"orientation": vector("xyzw"), "covariance": [0.0] * 9, "angular": vector(), "linear": vector()}
    if topic == "/odom":
        pose = {"position": vector(), "orientation": vector("xyzw")}
        return {**pose, "covariance": [0.0] * 36, "linear": vector(), "angular": vector()}
    return {"ranges": [round(noise(), 2) for _ in range(360)]}


def serialise(encoding: str, nanos: int, fields: dict[str, Any]) -> bytes:
    second, fraction = divmod(nanos, 10**9)
    if encoding == "json":
        return json.dumps(
            {"header": {"stamp": {"sec": second, "nsec": fraction}, "frame_id": "map"}, **fields}
        ).encode()
    numbers = [number for field in fields.values() for number in (field.values() if isinstance(field, dict) else field)]
    count = len(numbers)
    body = struct.pack(f"<I{count}f", count, *numbers) if "ranges" in fields else struct.pack(f"<{count}d", *numbers)
    if encoding == "ros1":
        return struct.pack("<4I", 0, second, fraction, 3) + b"map" + body
    return b"\0\1\0\0" + struct.pack("<3I", second, fraction, 4) + b"map\0" + body


def write_mcap(path: Path, encoding: str, compression: CompressionType, seconds: int) -> None:
    noise = random.Random(1).random
    with open(path, "wb") as file:
        writer = Writer(file, compression=compression)
        writer.start()
        channels = {}
        for topic, (_, fields) in ROBOT.items():
            definition = "{}"
            if encoding in HEADERS:
                types = {"std_msgs/Header": HEADERS[encoding], **SHARED_TYPES}
                appended = "".join(f"\n{'=' * 80}\nMSG: {name}\n{text}" for name, text in types.items())
                definition = f"std_msgs/Header header\n{fields}{appended}"
            schema = writer.register_schema(
                f"robot/{topic[1:].title()}", SCHEMA_ENCODINGS[encoding], definition.encode()
            )
            channels[topic] = writer.register_channel(topic, encoding, schema)
        for topic, micros in ticks({topic: rate for topic, (rate, _) in ROBOT.items()}, seconds):
            nanos = FIRST_SECOND * 10**9 + micros * 1000
            writer.add_message(channels[topic], nanos, serialise(encoding, nanos, robot_message(topic, noise)), nanos)
        writer.finish()  # type: ignore[no-untyped-call]


def write_ulog(path: Path, seconds: int) -> None:
    def message(kind: bytes, body: bytes) -> bytes:
        return struct.pack("<H", len(body)) + kind + body

    noise = random.Random(1).random
    # Drawing new numbers for each message would take longer than all the timing.
    pool = struct.pack("<100000f", *(noise() for _ in range(100_000)))
    ids = {topic: place for place, topic in enumerate(DRONE)}
    with open(path, "wb") as file:
        file.write(b"ULog\x01\x12\x35\x01" + bytes(8) + message(b"B", bytes(40)))
        for topic, (_, count) in DRONE.items():
            fields = "".join(f"float v{place};" for place in range(count))
            file.write(message(b"F", f"{topic}:uint64_t timestamp;{fields}".encode()))
        file.writelines(message(b"A", struct.pack("<BH", 0, ids[topic]) + topic.encode()) for topic in DRONE)
        for topic, micros in ticks({topic: rate for topic, (rate, _) in DRONE.items()}, seconds):
            start = 4 * int(noise() * 99_000)
            file.write(
                message(b"D", struct.pack("<HQ", ids[topic], micros) + pool[start : start + 4 * DRONE[topic][1]])
            )


def read_ros(path: Path, columns: Columns) -> float:
    """Collects the stamps and the columns, and gives the greatest value."""
    getters = {topic: attrgetter("header.stamp", *fields) for topic, fields in columns.items()}
    with open(path, "rb") as file:
        reader = make_reader(file, decoder_factories=[Ros1Decoders(), Ros2Decoders()])
        messages = reader.iter_decoded_messages(topics=list(columns), log_time_order=False)
        rows = [getters[channel.topic](decoded) for _, channel, _, decoded in messages]
    return float(max(max(row[1:]) for row in rows))


def read_json(path: Path, columns: Columns) -> float:
    keys = {topic: [field.split(".") for field in ("header.stamp", *fields)] for topic, fields in columns.items()}
    rows = []
    with open(path, "rb") as file:
        for _, channel, message in make_reader(file).iter_messages(topics=list(columns), log_time_order=False):
            decoded = json.loads(message.data)
            rows.append([decoded[outer][inner] for outer, inner in keys[channel.topic]])
    return float(max(max(row[1:]) for row in rows))


def read_ulog(path: Path, columns: Columns) -> float:
    log = ULog(str(path), list(columns))
    return float(max(log.get_dataset(topic).data[field].max() for topic, fields in columns.items() for field in fields))


def cpu_seconds() -> float:
    """The processor time of this process and of its finished children, on all their threads."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def compare(binary: str, name: str, path: Path, columns: Columns, peer: Callable[[Path, Columns], float]) -> None:
    """Times both in turn. The check holds only if it finds the greatest value that the peer does."""
    headers = [f"{topic}.{field}" for topic, fields in columns.items() for field in fields]
    signals = ", ".join(f'#[column("{header}")] s{place}: real' for place, header in enumerate(headers))
    ours = theirs = math.inf
    for _ in range(ROUNDS):
        began = cpu_seconds()
        greatest = peer(path, columns)
        theirs = min(theirs, cpu_seconds() - began)
        below = " and ".join(f"s{place} < {greatest + 1e-7}" for place in range(len(headers)))
        reached = " or ".join(f"s{place} > {greatest - 1e-7}" for place in range(len(headers)))
        spec = path.with_suffix(".stl")
        spec.write_text(f"skew 10ms; agent a {{ {signals} }} property p = always ({below}) and eventually ({reached});")
        for _ in range(RUNS_A_ROUND):
            began = cpu_seconds()
            subprocess.run([binary, "check", spec, path], check=True, capture_output=True)
            ours = min(ours, cpu_seconds() - began)
    size = path.stat().st_size / 1e6
    print(f"{name}, {size:.0f} MB: check {ours * 1e3:.0f} ms, Python {theirs * 1e3:.0f} ms, ratio {theirs / ours:.1f}")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    seconds = int(sys.argv[2]) if len(sys.argv) == 3 else 400
    run = partial(compare, sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "a.mcap"
        for name, encoding, compression, peer in (
            ("MCAP, ROS 2, zstd", "cdr", CompressionType.ZSTD, read_ros),
            ("MCAP, ROS 2, uncompressed", "cdr", CompressionType.NONE, read_ros),
            ("MCAP, ROS 1, lz4", "ros1", CompressionType.LZ4, read_ros),
            ("MCAP, JSON, zstd", "json", CompressionType.ZSTD, read_json),
        ):
            write_mcap(path, encoding, compression, seconds)
            run(name, path, ROBOT_COLUMNS, peer)
        path = Path(folder) / "a.ulg"
        write_ulog(path, 6 * seconds)
        run("ULog, attitude and position", path, DRONE_COLUMNS, read_ulog)
        run("ULog, the busiest topic", path, BUSIEST_COLUMNS, read_ulog)


if __name__ == "__main__":
    main()
