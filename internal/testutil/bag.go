package testutil

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/rrconv/rrconv/internal/mcapfile"
)

var rosTypes = map[string]string{
	"std_msgs/Header":          "builtin_interfaces/Time stamp\nstring frame_id",
	"builtin_interfaces/Time":  "int32 sec\nuint32 nanosec",
	"geometry_msgs/Quaternion": "float64 x\nfloat64 y\nfloat64 z\nfloat64 w",
	"geometry_msgs/Vector3":    "float64 x\nfloat64 y\nfloat64 z",
}

const (
	imuFields = `std_msgs/Header header
geometry_msgs/Quaternion orientation
float64[9] orientation_covariance
geometry_msgs/Vector3 angular_velocity
float64[9] angular_velocity_covariance
geometry_msgs/Vector3 linear_acceleration
float64[9] linear_acceleration_covariance`
	jointFields = "std_msgs/Header header\nstring[] name\nfloat64[] position\nfloat64[] velocity\nfloat64[] effort"
)

func rosSchema(fields string, uses ...string) []byte {
	for _, name := range append(uses, "std_msgs/Header", "builtin_interfaces/Time") {
		fields += "\n" + strings.Repeat("=", 80) + "\nMSG: " + name + "\n" + rosTypes[name]
	}
	return []byte(fields)
}

// cdr is a payload without its first four bytes, from which alignment counts.
type cdr []byte

func (c cdr) align(size int) cdr { return append(c, make([]byte, -len(c)&(size-1))...) }
func (c cdr) count(n int) cdr    { return binary.LittleEndian.AppendUint32(c.align(4), uint32(n)) }
func (c cdr) text(s string) cdr  { return append(append(c.count(len(s)+1), s...), 0) }

func (c cdr) doubles(n int, value func(k int) float64) cdr {
	for k := range n {
		c = binary.LittleEndian.AppendUint64(c.align(8), math.Float64bits(value(k)))
	}
	return c
}

// WriteBag writes MCAP with about size bytes of ROS 2 messages: an IMU and the states of 7 joints, each at 500 Hz.
func WriteBag(dst io.Writer, _ Kind, size int) (err error) {
	w, n := mcapfile.NewWriter(dst, "ros2", "workload", 1), newNode(State)
	imu := w.Channel(w.Schema("sensor_msgs/msg/Imu", "ros2msg",
		rosSchema(imuFields, "geometry_msgs/Quaternion", "geometry_msgs/Vector3")), "/imu/data", "cdr")
	joints := w.Channel(w.Schema("sensor_msgs/msg/JointState", "ros2msg", rosSchema(jointFields)), "/joint_states", "cdr")
	var c cdr
	for i := 0; size > 0 && err == nil; i++ {
		now, channel := start.Add(time.Duration(i)*time.Millisecond), imu
		signal := func(k int) float64 { return math.Sin(float64(i)/1000+float64(k)) + 1e-4*n.NormFloat64() }
		covariance := func(k int) float64 { return [...]float64{0.01, 0, 0, 0}[k%4] }
		c = c[:0].count(int(now.Unix())).count(now.Nanosecond()).text("base_link")
		if i%2 == 0 {
			for _, values := range []int{4, 3, 3} {
				c = c.doubles(values, signal).doubles(9, covariance)
			}
		} else {
			channel, c = joints, c.count(7)
			for k := range 7 {
				c = c.text(fmt.Sprint("joint_", k))
			}
			for range 3 {
				c = c.count(7).doubles(7, signal)
			}
		}
		err = w.Message(mcapfile.MessageHeader{
			Channel: channel, LogTime: uint64(now.UnixNano()), PublishTime: uint64(now.UnixNano()),
		}, []byte{0, 1, 0, 0}, c)
		size -= len(c)
	}
	if err != nil {
		return err
	}
	return w.Close()
}
