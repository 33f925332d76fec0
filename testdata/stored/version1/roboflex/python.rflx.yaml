---
rrconv: 1  # ends at ...
metadata: "timestamp: 2023-11-14T22:15:00.510000\nrrconv1.counter: -1\nrrconv1.flex: int-counter space-padded\n"
entries:
- type: EventReq
  path: core
  member: dtypes
  elements:
  - name: c128
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, cdouble: [[3.0, -1.0], [12.0, -4.0], [6.0, -2.0], [15.0, -5.0], [9.0, -3.0], [18.0, -6.0]]}
  - name: c64
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, csingle: [[1.0, 2.0], [4.0, 8.0], [2.0, 4.0], [5.0, 10.0], [3.0, 6.0], [6.0, 12.0]]}
  - {name: f16_edges, metadata: "rrconv1.flex: float16 shape-int\n", single: [5.9604645e-08, 65504.0, "-0.0", "Infinity", "NaN"]}
  - name: float16
    metadata: "rrconv1.flex: float16 shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, single: [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]}
  - name: float32
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, single: [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]}
  - name: float64
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, double: [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]}
  - name: int16
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int16: [1, 4, 2, 5, 3, 6]}
  - name: int32
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int32: [1, 4, 2, 5, 3, 6]}
  - name: int64
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int64: [1, 4, 2, 5, 3, 6]}
  - name: int8
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int8: [1, 4, 2, 5, 3, 6]}
  - name: uint16
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint16: [1, 4, 2, 5, 3, 6]}
  - name: uint32
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint32: [1, 4, 2, 5, 3, 6]}
  - name: uint64
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint64: [1, 4, 2, 5, 3, 6]}
  - name: uint8
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint8: [1, 4, 2, 5, 3, 6]}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2023-11-14T22:15:00.520000\nrrconv1.counter: -1\nrrconv1.flex: int-counter space-padded\n"
entries:
- type: EventReq
  path: core
  member: shapes
  elements:
  - {name: rank0, metadata: "rrconv1.flex: rank0 shape-keys\n", double: 4.5}
  - {name: rank1, metadata: "rrconv1.flex: shape-int\n", double: [0.5118216247002567, 0.9504636963259353, 0.14415961271963373, 0.9486494471372439, 0.31183145201048545, 0.42332644897257565, 0.8277025938204418]}
  - name: rank5
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [2, 1, 3, 2, 2]}
    - {name: array, int32: [25, 44, 8, 12, 82, 37, 63, 12, 85, 96, 80, 89, 40, 78, 2, 44, 53, 39, 54, 30, 74, 13, 32, 20]}
  - name: transposed
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [3, 2]}
    - {name: array, double: [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]}
  - name: wide
    metadata: "rrconv1.flex: shape-int\n"
    multidim:
    - {name: dims, uint32: [1, 300]}
    - {name: array, uint8: {base64: "6/ySf5H2JULyFRIEMOUWv0SW3w5M3cdGdfuLfsZ4NHtMpe4c1pYQ+jTEvnMpLvXdIpMWY9SKuAmgCkrb1oyJuEbH64hW4UUY8dG4cnwfKAFPk1EoB0z3LVjNaiARHIPX+/5JZ12oHEOOsWtMBZyeoByhc16z08XVz+Jbycfsm7KL1MS5BNPpxmFjbD3BIQnUbPC2PZ9QhuKkQN5RCJZ0AnE5XVoj9Q4gOwh0NxQto3lmIsRLJEXZKQI2iPrJlib87swOvpRBXiA5V7B4AdZbBOGTc1FtgT9pdaspnMiBdfcd+nGVxb/xftoM8TbdJDvjiIqADdLQsgGqEALj6q09NW3BZS5+yH+Ykt5cwgwwnd8ljda7ZswsuKRa1Jn5L2PHvnnfoN8TWOBQN6wm"}}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2023-11-14T22:15:00.530000\nrrconv1.counter: -1\nrrconv1.flex: int-counter space-padded\n"
entries:
- type: EventReq
  path: core
  member: values
  elements:
  - {name: big, int64: "4611686018427387904"}
  - {name: empty_list, list: []}
  - {name: flag, int64: 1}
  - name: list
    list:
    - {int64: 1}
    - {string: a}
    - list:
      - {double: 2.5}
      - stringmap:
        - {name: k, metadata: "rrconv1.flex: shape-int\n", single: [1.0, 1.0]}
  - {name: "n", int64: -5}
  - name: nested
    stringmap:
    - name: pose
      stringmap:
      - {name: p, metadata: "rrconv1.flex: shape-int\n", double: [0.8612834961776684, 0.8765370964165805, 0.4719097193587902]}
      - {name: q, metadata: "rrconv1.flex: shape-int\n", double: [0.2740483886137183, 0.007091828603166261, 0.6457208955749478, 0.719909383508693]}
  - {name: raw, metadata: "rrconv1.flex: blob\n", uint8: [0, 1]}
  - {name: text, string: "関節"}
  - {name: x, double: 0.1}
...
