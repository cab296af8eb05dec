"""Writes the two simulated recordings in this folder. It needs the package `mcap-ros2-support`."""

from pathlib import Path

from mcap_ros2.writer import Writer

FIRST_SECOND = 1_773_446_400
SECONDS = 20
# A much shortened `nav_msgs/Odometry`.
ODOMETRY = f"\n{'=' * 80}\nMSG: ".join(
    (
        "std_msgs/Header header\nPose pose",
        "std_msgs/Header\nbuiltin_interfaces/Time stamp\nstring frame_id",
        "demo/Pose\nPoint position",
        "demo/Point\nfloat64 x\nfloat64 y",
    )
)


def record(name: str, axis: str, crosses_at: float) -> None:
    """A robot drives along an axis at 1 m/s, and passes the origin at this second."""
    with open(Path(__file__).with_name(f"{name}.mcap"), "wb") as file:
        writer = Writer(file)
        odometry = writer.register_msgdef("demo/msg/Odometry", ODOMETRY)
        battery = writer.register_msgdef("demo/msg/Battery", "float32 percentage")
        for tenth in range(10 * SECONDS + 1):
            nanos = FIRST_SECOND * 10**9 + tenth * 10**8
            header = {"stamp": {"sec": nanos // 10**9, "nanosec": nanos % 10**9}, "frame_id": "map"}
            position = {"x": 0.0, "y": 0.0, axis: round(tenth / 10 - crosses_at, 1)}
            writer.write_message("/odom", odometry, {"header": header, "pose": {"position": position}}, nanos, nanos)
            if tenth % 10 == 0:
                writer.write_message("/battery", battery, {"percentage": 0.8 - tenth / 1000}, nanos, nanos)
        writer.finish()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    record("robot0", "x", 10.0)
    record("robot1", "y", 11.6)
