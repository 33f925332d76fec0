---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
priority: 1
unreliable: true
metadata: "timestamp: 2020-03-09T14:01:00.743800\n"
extended: {base64: "FPwADRonNEFOW2h1go+cqbbD0N0="}
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: integers
  request: 277
  elements:
  - {name: b_one, int8: -60}
  - {name: b_ends, int8: [-128, 127, 0]}
  - {name: b_none, int8: []}
  - {name: B_one, uint8: 32}
  - {name: B_ends, uint8: [0, 255, 0]}
  - {name: B_none, uint8: []}
  - {name: h_one, int16: 664}
  - {name: h_ends, int16: [-32768, 32767, 0]}
  - {name: h_none, int16: []}
  - {name: H_one, uint16: 15455}
  - {name: H_ends, uint16: [0, 65535, 0]}
  - {name: H_none, uint16: []}
  - {name: i_one, int32: -216934237}
  - {name: i_ends, int32: [-2147483648, 2147483647, 0]}
  - {name: i_none, int32: []}
  - {name: I_one, uint32: 2798570523}
  - {name: I_ends, uint32: [0, 4294967295, 0]}
  - {name: I_none, uint32: []}
  - {name: q_one, int64: "-5350389410352740842"}
  - {name: q_ends, int64: ["-9223372036854775808", "9223372036854775807", 0]}
  - {name: q_none, int64: []}
  - {name: Q_one, uint64: "7190703300742001586"}
  - {name: Q_ends, uint64: [0, "18446744073709551615", 0]}
  - {name: Q_none, extended: {base64: "BAcAAg=="}, uint64: []}
...
---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
metadata: "timestamp: 2020-03-09T14:00:26.633056\n"
extended: {base64: "BAcBAg=="}
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: floats
  request: 29985
  extended: {base64: "FPwBDhsoNUJPXGl2g5CdqrfE0d4="}
  elements:
  - {name: doubles, double: ["-0.0", "Infinity", "-Infinity", "NaN", "NaN(0xfff80000deadbeef)", "NaN(0x7ff0000000000001)", 5.0e-324, 1.7976931348623157e+308]}
  - {name: singles, single: ["-0.0", "Infinity", "NaN", "NaN(0xffc01234)", "NaN(0x7f800001)", 1.0e-45, 0.1]}
  - {name: tenth, double: 0.1}
  - {name: whole, double: 3.0}
  - {name: tenth32, single: 0.1}
  - {name: signalling32, single: "NaN(0x7f800001)"}
  - {name: cdouble, cdouble: [[1.0, -2.0], [0.6958328667684435, "-0.0"]]}
  - {name: csingle, csingle: [[1.5, -2.0]]}
...
---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
priority: 18001
metadata: "timestamp: 2020-03-09T14:00:59.115344\n"
extended: {base64: "FPwCDxwpNkNQXWp3hJGeq7jF0t8="}
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: others
  request: 13400
  elements:
  - {name: nothing, void: null}
  - {name: flag, bool: true}
  - {name: flags, bool: [true, false, true]}
  - {name: noflags, bool: []}
  - {name: empty, string: ""}
  - {name: noted, metadata: "unit: mm\nraw\n", extended: {base64: "BAcCAg=="}, int32: 5}
...
---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
unreliable: true
metadata: "timestamp: 2020-03-09T14:01:30.142746\n"
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: words
  request: 4010
  extended: {base64: "FPwDEB0qN0RRXmt4hZKfrLnG0+A="}
  elements:
  - name: as_values
    list:
    - {string: ""}
    - {string: " "}
    - {string: "no"}
    - {string: "Yes"}
    - {string: "null"}
    - {string: "~"}
    - {string: "1e3"}
    - {string: "0x1F"}
    - {string: "007"}
    - {string: "1_000"}
    - {string: "12:30"}
    - {string: "2020-03-09"}
    - {string: "<<"}
    - {string: "="}
    - {string: "- a"}
    - {string: "a: b"}
    - {string: "#x"}
    - {string: "'q'"}
    - {string: "\"d\""}
    - {string: "\nlead"}
    - {string: "trail\n\n"}
    - {string: "\ttab\nnext"}
    - {string: "  in\n dent"}
    - {string: "cr\r\nlf"}
    - {string: "nul\u0000mid"}
    - {string: "\u001b[31m"}
    - {string: "\ufeffbom"}
    - {string: {base64: "bHPigKhwc8KF"}}
    - {string: "Gelenk_ü"}
    - {string: "関節"}
    - {string: "🤖"}
    - {string: "---"}
    - {string: _meta}
    - {string: _rr}
    - {string: data}
    - {string: shape}
    - {string: a.b}
    - {string: a/b}
  - name: as_keys
    extended: {base64: "BAcDAg=="}
    stringmap:
    - {name: "", int32: 0}
    - {name: " ", int32: 1}
    - {name: "no", int32: 2}
    - {name: "Yes", int32: 3}
    - {name: "null", int32: 4}
    - {name: "~", int32: 5}
    - {name: "1e3", int32: 6}
    - {name: "0x1F", int32: 7}
    - {name: "007", int32: 8}
    - {name: "1_000", int32: 9}
    - {name: "12:30", int32: 10}
    - {name: "2020-03-09", int32: 11}
    - {name: "<<", int32: 12}
    - {name: "=", int32: 13}
    - {name: "- a", int32: 14}
    - {name: "a: b", int32: 15}
    - {name: "#x", int32: 16}
    - {name: "'q'", int32: 17}
    - {name: "\"d\"", int32: 18}
    - {name: "\nlead", int32: 19}
    - {name: "trail\n\n", int32: 20}
    - {name: "\ttab\nnext", int32: 21}
    - {name: "  in\n dent", int32: 22}
    - {name: "cr\r\nlf", int32: 23}
    - {name: "nul\u0000mid", int32: 24}
    - {name: "\u001b[31m", int32: 25}
    - {name: "\ufeffbom", int32: 26}
    - {name: {base64: "bHPigKhwc8KF"}, int32: 27}
    - {name: "Gelenk_ü", int32: 28}
    - {name: "関節", int32: 29}
    - {name: "🤖", int32: 30}
    - {name: "---", int32: 31}
    - {name: _meta, int32: 32}
    - {name: _rr, int32: 33}
    - {name: data, int32: 34}
    - {name: shape, int32: 35}
    - {name: a.b, int32: 36}
    - {name: a/b, int32: 37}
...
---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
priority: 36001
metadata: "timestamp: 2020-03-09T14:00:02.232211\n"
extended: {base64: "FPwEER4rOEVSX2x5hpOgrbrH1OE="}
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: reserved
  request: 1207
  elements:
  - {name: _meta, int32: 1}
  - {name: _rr, int32: 2}
  - {name: twice, int32: 3}
  - {name: twice, int32: 4}
  - {name: "", int32: 5}
  - name: not_a_tensor
    stringmap:
    - {name: shape, uint64: [2, 2]}
    - {name: dtype, int64: 4}
    - {name: data, uint8: [97, 98, 99, 100]}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2020-03-09T14:01:33.914916\n"
extended: {base64: "BAcFAg=="}
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: maps
  request: 49966
  extended: {base64: "FPwFEh8sOUZTYG16h5ShrrvI1eI="}
  elements:
  - name: by_int
    int32map:
    - {name: "0", string: v0}
    - {name: "-1", string: v-1}
    - {name: "124", string: v124}
    - {name: "125", string: v125}
    - {name: "-128", string: v-128}
    - {name: "-129", string: v-129}
    - {name: "252", string: v252}
    - {name: "253", string: v253}
    - {name: "32767", string: v32767}
    - {name: "32768", string: v32768}
    - {name: "-32769", string: v-32769}
    - {name: "2147483647", string: v2147483647}
    - {name: "-2147483648", string: v-2147483648}
  - name: by_digits
    stringmap:
    - {name: "5", uint8: 1}
    - {name: "0", uint8: 1}
    - {name: "-3", uint8: 1}
    - {name: "007", uint8: 1}
  - name: odd_ints
    int32map:
    - {name: "007", uint8: 1}
    - {name: "+1", uint8: 1}
    - {name: "-0", uint8: 1}
    - {name: "2147483648", uint8: 1}
  - {name: no_map, stringmap: []}
  - {name: no_list, list: []}
  - {name: no_fields, type_name: experimental.lab.Empty, struct: []}
  - name: long_list
    extended: {base64: "BAcFAg=="}
    list:
    - {int16: 0}
    - {int16: 1}
    - {int16: 2}
    - {int16: 3}
    - {int16: 4}
    - {int16: 5}
    - {int16: 6}
    - {int16: 7}
    - {int16: 8}
    - {int16: 9}
    - {int16: 10}
    - {int16: 11}
    - {int16: 12}
    - {int16: 13}
    - {int16: 14}
    - {int16: 15}
    - {int16: 16}
    - {int16: 17}
    - {int16: 18}
    - {int16: 19}
    - {int16: 20}
    - {int16: 21}
    - {int16: 22}
    - {int16: 23}
    - {int16: 24}
    - {int16: 25}
    - {int16: 26}
    - {int16: 27}
    - {int16: 28}
    - {int16: 29}
    - {int16: 30}
    - {int16: 31}
    - {int16: 32}
    - {int16: 33}
    - {int16: 34}
    - {int16: 35}
    - {int16: 36}
    - {int16: 37}
    - {int16: 38}
    - {int16: 39}
    - {int16: 40}
    - {int16: 41}
    - {int16: 42}
    - {int16: 43}
    - {int16: 44}
    - {int16: 45}
    - {int16: 46}
    - {int16: 47}
    - {int16: 48}
    - {int16: 49}
    - {int16: 50}
    - {int16: 51}
    - {int16: 52}
    - {int16: 53}
    - {int16: 54}
    - {int16: 55}
    - {int16: 56}
    - {int16: 57}
    - {int16: 58}
    - {int16: 59}
    - {int16: 60}
    - {int16: 61}
    - {int16: 62}
    - {int16: 63}
    - {int16: 64}
    - {int16: 65}
    - {int16: 66}
    - {int16: 67}
    - {int16: 68}
    - {int16: 69}
    - {int16: 70}
    - {int16: 71}
    - {int16: 72}
    - {int16: 73}
    - {int16: 74}
    - {int16: 75}
    - {int16: 76}
    - {int16: 77}
    - {int16: 78}
    - {int16: 79}
    - {int16: 80}
    - {int16: 81}
    - {int16: 82}
    - {int16: 83}
    - {int16: 84}
    - {int16: 85}
    - {int16: 86}
    - {int16: 87}
    - {int16: 88}
    - {int16: 89}
    - {int16: 90}
    - {int16: 91}
    - {int16: 92}
    - {int16: 93}
    - {int16: 94}
    - {int16: 95}
    - {int16: 96}
    - {int16: 97}
    - {int16: 98}
    - {int16: 99}
    - {int16: 100}
    - {int16: 101}
    - {int16: 102}
    - {int16: 103}
    - {int16: 104}
    - {int16: 105}
    - {int16: 106}
    - {int16: 107}
    - {int16: 108}
    - {int16: 109}
    - {int16: 110}
    - {int16: 111}
    - {int16: 112}
    - {int16: 113}
    - {int16: 114}
    - {int16: 115}
    - {int16: 116}
    - {int16: 117}
    - {int16: 118}
    - {int16: 119}
    - {int16: 120}
    - {int16: 121}
    - {int16: 122}
    - {int16: 123}
    - {int16: 124}
    - {int16: 125}
    - {int16: 126}
    - {int16: 127}
    - {int16: 128}
    - {int16: 129}
...
---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
priority: 54001
unreliable: true
metadata: "timestamp: 2020-03-09T14:01:08.648385\n"
extended: {base64: "FPwGEyAtOkdUYW57iJWir7zJ1uM="}
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: shapes
  request: 55328
  elements:
  - name: m2x3
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, double: [11.0, 21.0, 12.0, 22.0, 13.0, 23.0]}
  - name: m2x3x4
    multidim:
    - {name: dims, uint32: [2, 3, 4]}
    - {name: array, int16: [0, 100, 10, 110, 20, 120, 1, 101, 11, 111, 21, 121, 2, 102, 12, 112, 22, 122, 3, 103, 13, 113, 23, 123]}
  - name: m3
    multidim:
    - {name: dims, uint32: 3}
    - {name: array, single: [1.0, 2.0, 3.0]}
  - name: m0x4
    multidim:
    - {name: dims, uint32: [0, 4]}
    - {name: array, int32: []}
  - name: mask
    multidim:
    - {name: dims, uint32: [2, 2]}
    - {name: array, bool: [true, false, false, false]}
  - name: complex
    multidim:
    - {name: dims, uint32: [1, 2]}
    - {name: array, cdouble: [[1.0, 2.0], [3.0, 4.0]]}
  - name: points
    type_name: experimental.lab.Vec3
    namedarray:
    - {name: array, double: [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]}
  - name: grid
    type_name: experimental.lab.Vec3
    namedmultidim:
    - {name: dims, uint32: [2, 1]}
    - name: array
      type_name: experimental.lab.Vec3
      namedarray:
      - {name: array, double: [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]}
  - name: pods
    type_name: experimental.lab.Mark
    podarray:
    - pod:
      - {name: id, uint16: 0}
      - {name: xy, double: [0.0, 0.0]}
    - pod:
      - {name: id, uint16: 1}
      - {name: xy, double: [1.0, -1.0]}
  - name: podgrid
    type_name: experimental.lab.Mark
    extended: {base64: "BAcGAg=="}
    podmultidim:
    - {name: dims, uint32: [2, 3]}
    - name: array
      type_name: experimental.lab.Mark
      podarray:
      - pod:
        - {name: id, uint16: 0}
        - {name: xy, double: [0.0, 0.0]}
      - pod:
        - {name: id, uint16: 1}
        - {name: xy, double: [1.0, -1.0]}
      - pod:
        - {name: id, uint16: 2}
        - {name: xy, double: [2.0, -2.0]}
      - pod:
        - {name: id, uint16: 3}
        - {name: xy, double: [3.0, -3.0]}
      - pod:
        - {name: id, uint16: 4}
        - {name: xy, double: [4.0, -4.0]}
      - pod:
        - {name: id, uint16: 5}
        - {name: xy, double: [5.0, -5.0]}
...
---
rrconv: 1  # ends at ...
sender: "cd613e30-d8f1-4adf-91b7-584a2265b1f5"
sender_name: lab_node
sender_endpoint: 1063938749
receiver: "1e2feb89-414c-443c-9027-c4d1c386bbc4"
receiver_endpoint: 1634154402
metadata: "timestamp: 2020-03-09T14:01:12.585260\n"
entries:
- type: PropertyGetRes
  path: "lab.arm[2]"
  member: deep
  request: 69158
  extended: {base64: "FPwHFCEuO0hVYm98iZajsL3K1+Q="}
  elements:
  - name: level19
    type_name: experimental.lab.Level
    struct:
    - name: level18
      type_name: experimental.lab.Level
      struct:
      - name: level17
        type_name: experimental.lab.Level
        struct:
        - name: level16
          type_name: experimental.lab.Level
          struct:
          - name: level15
            type_name: experimental.lab.Level
            struct:
            - name: level14
              type_name: experimental.lab.Level
              struct:
              - name: level13
                type_name: experimental.lab.Level
                struct:
                - name: level12
                  type_name: experimental.lab.Level
                  struct:
                  - name: level11
                    type_name: experimental.lab.Level
                    struct:
                    - name: level10
                      type_name: experimental.lab.Level
                      struct:
                      - name: level9
                        type_name: experimental.lab.Level
                        struct:
                        - name: level8
                          type_name: experimental.lab.Level
                          struct:
                          - name: level7
                            type_name: experimental.lab.Level
                            struct:
                            - name: level6
                              type_name: experimental.lab.Level
                              struct:
                              - name: level5
                                type_name: experimental.lab.Level
                                struct:
                                - name: level4
                                  type_name: experimental.lab.Level
                                  struct:
                                  - name: level3
                                    type_name: experimental.lab.Level
                                    struct:
                                    - name: level2
                                      type_name: experimental.lab.Level
                                      struct:
                                      - name: level1
                                        type_name: experimental.lab.Level
                                        struct:
                                        - name: level0
                                          type_name: experimental.lab.Level
                                          struct:
                                          - {name: leaf, int32: 1}
...
---
rrconv: 1  # ends at ...
priority: 6465
extended: {base64: "FPwIFSIvPElWY3B9ipeksb7L2OU="}
...
---
rrconv: 1  # ends at ...
unreliable: true
extended: {base64: "BAcJAg=="}
entries:
- type: ConnectionTest
  extended: {base64: "FPwJFiMwPUpXZHF+i5ilsr/M2eY="}
...
---
rrconv: 1  # ends at ...
sender_name: "a_node_name_that_is_longer_than_32_bytes_é"
receiver_name: "cell_β"
receiver_endpoint: 4294967295
id: 65535
res_id: 65534
priority: 24465
metadata: "a_single_name\nnote: two: colons\n"
extended: {base64: "FPwKFyQxPktYZXJ/jJmms8DN2uc="}
entries:
- type: FunctionCallRes
  path: lab
  member: move
  request: 4294967295
  error: InvalidArgument
  elements:
  - {name: errorname, string: RobotRaconteur.InvalidArgument}
  - {name: errorstring, string: "joint 3 out of range"}
- type: EventReq
  path: lab
  member: stopped
  metadata: "no newline at the end"
- type: 40000
  path: lab
  member: vendor
  error: 999
...
