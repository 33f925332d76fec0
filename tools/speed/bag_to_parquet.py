"""What a user would write without rrconv: bag_to_parquet.py FILE.mcap DIRECTORY."""

import sys
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore


def imu_row(m: Any) -> dict[str, Any]:
    q, w, a = m.orientation, m.angular_velocity, m.linear_acceleration
    return {
        "qx": q.x, "qy": q.y, "qz": q.z, "qw": q.w, "wx": w.x, "wy": w.y, "wz": w.z, "ax": a.x, "ay": a.y, "az": a.z,
        "q_cov": m.orientation_covariance, "w_cov": m.angular_velocity_covariance, "a_cov": m.linear_acceleration_covariance,
    }


def joint_row(m: Any) -> dict[str, Any]:
    return {"name": m.name, "position": m.position, "velocity": m.velocity, "effort": m.effort}


def main(bag: Path, directory: Path) -> None:
    link = directory / "bag.mcap"  # rosbags goes by the extension
    link.symlink_to(bag.resolve())
    rows: dict[str, list[dict[str, Any]]] = {"/imu/data": [], "/joint_states": []}
    with AnyReader([link], default_typestore=get_typestore(Stores.ROS2_JAZZY)) as reader:
        for connection, time, data in reader.messages():
            m = reader.deserialize(data, connection.msgtype)
            row = imu_row(m) if connection.topic == "/imu/data" else joint_row(m)
            row.update(time=time, sec=m.header.stamp.sec, nanosec=m.header.stamp.nanosec, frame_id=m.header.frame_id)
            rows[connection.topic].append(row)
    for topic, table in rows.items():
        pq.write_table(pa.Table.from_pylist(table), directory / (topic.replace("/", "_") + ".parquet"))


main(Path(sys.argv[1]), Path(sys.argv[2]))
