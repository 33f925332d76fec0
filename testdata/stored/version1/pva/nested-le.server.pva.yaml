---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: set_byte_order
  elements:
  - {name: value, uint32: 0}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: connection_validation
  elements:
  - {name: bufferSize, uint32: 17408}
  - {name: cacheSize, uint16: 32767}
  - name: methods
    list:
    - {string: anonymous}
    - {string: ca}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: connection_validated
  elements:
  - {name: status, string: OK}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: create_channel
  elements:
  - {name: cid, uint32: 1}
  - {name: sid, uint32: 701}
  - {name: status, string: OK}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11_init
  request: 11
  elements:
  - {name: status, string: OK}
  - {name: type, string: "struct \"demo:nested:1.0\" {name: string, rig: struct {arm: struct {tip: struct \"point_t\" {x: double, y: double}, angle: float}, base: struct \"point_t\" {x: double, y: double}}, path: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}, extra: any, groups: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]}"}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\"\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 646.443}
        - {name: "y", double: -122.832}
      - {name: angle, single: 210.015}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - type_name: point_t
      struct:
      - {name: x, double: 210.017}
      - {name: "y", double: -53.338}
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: 829.985}
      - {name: "y", double: 314.64}
    - type_name: point_t
      struct:
      - {name: x, double: -16.096}
      - {name: "y", double: 777.974}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 3374880098}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: -280.31}
          - {name: "y", double: -289.039}
        - type_name: point_t
          struct:
          - {name: x, double: -536.457}
          - {name: "y", double: -586.807}
        - type_name: point_t
          struct:
          - {name: x, double: 777.397}
          - {name: "y", double: 49.143}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: 846778801}
    - type_name: structure
      struct:
      - {name: id, uint32: 2533747450}
      - name: members
        list:
        - type_name: point_t
          struct:
          - {name: x, double: 344.212}
          - {name: "y", double: -82.637}
        - type_name: point_t
          struct:
          - {name: x, double: 75.473}
          - {name: "y", double: 666.517}
        - type_name: point_t
          struct:
          - {name: x, double: 737.001}
          - {name: "y", double: 120.347}
        - {void: null}
      - name: pick
        type_name: choice_t
        struct:
        - {name: trace, single: [322.764, -358.289, -654.871, -240.351]}
    - type_name: structure
      struct:
      - {name: id, uint32: 1644225798}
      - name: members
        list:
        - type_name: point_t
          struct:
          - {name: x, double: 70.604}
          - {name: "y", double: -223.491}
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 716.928}
          - {name: "y", double: -656.468}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1103091250}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=6\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 646.443}
        - {name: "y", double: -231.964}
      - {name: angle, single: 210.015}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - type_name: point_t
      struct:
      - {name: x, double: 210.017}
      - {name: "y", double: -53.338}
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: 829.985}
      - {name: "y", double: 314.64}
    - type_name: point_t
      struct:
      - {name: x, double: -16.096}
      - {name: "y", double: 777.974}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 3374880098}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: -280.31}
          - {name: "y", double: -289.039}
        - type_name: point_t
          struct:
          - {name: x, double: -536.457}
          - {name: "y", double: -586.807}
        - type_name: point_t
          struct:
          - {name: x, double: 777.397}
          - {name: "y", double: 49.143}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: 846778801}
    - type_name: structure
      struct:
      - {name: id, uint32: 2533747450}
      - name: members
        list:
        - type_name: point_t
          struct:
          - {name: x, double: 344.212}
          - {name: "y", double: -82.637}
        - type_name: point_t
          struct:
          - {name: x, double: 75.473}
          - {name: "y", double: 666.517}
        - type_name: point_t
          struct:
          - {name: x, double: 737.001}
          - {name: "y", double: 120.347}
        - {void: null}
      - name: pick
        type_name: choice_t
        struct:
        - {name: trace, single: [322.764, -358.289, -654.871, -240.351]}
    - type_name: structure
      struct:
      - {name: id, uint32: 1644225798}
      - name: members
        list:
        - type_name: point_t
          struct:
          - {name: x, double: 70.604}
          - {name: "y", double: -223.491}
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 716.928}
          - {name: "y", double: -656.468}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1103091250}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=3,14\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - type_name: point_t
      struct:
      - {name: x, double: 210.017}
      - {name: "y", double: -53.338}
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: 829.985}
      - {name: "y", double: 314.64}
    - type_name: point_t
      struct:
      - {name: x, double: -16.096}
      - {name: "y", double: 777.974}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=11\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - type_name: point_t
      struct:
      - {name: x, double: 527.077}
      - {name: "y", double: 134.435}
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -225.981}
      - {name: "y", double: 813.022}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=11\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - {void: null}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=11\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - {name: path, metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n", list: []}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=11\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: -1241539736}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=12\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: 1477130037}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=12\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: label, string: "kicker dipole septum"}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=12\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - name: where
      type_name: point_t
      struct:
      - {name: x, double: -321.701}
      - {name: "y", double: 709.484}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=12\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: trace, single: [486.837, 677.969, -877.072, 341.065, -431.441]}
  - {name: extra, metadata: "rrconv1.pva: any\n", uint64: ["973380706368970676", "1537374631922028546"]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=12-13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - {name: extra, metadata: "rrconv1.pva: any\n", void: null}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - {name: extra, metadata: "rrconv1.pva: any\n", int16: -18280}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - name: extra
    metadata: "rrconv1.pva: any\n"
    list:
    - {string: "shutter dipole"}
    - {string: "quad cavity"}
    - {string: shutter}
    - {string: wiggler}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - name: extra
    type_name: point_t
    metadata: "rrconv1.pva: any\n"
    struct:
    - {name: x, double: 751.874}
    - {name: "y", double: 57.321}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - name: extra
    type_name: fresh_t
    metadata: "rrconv1.pva: any\n"
    struct:
    - {name: k, uint16: 12892}
    - name: p
      type_name: point_t
      struct:
      - {name: x, double: 777.146}
      - {name: "y", double: -456.687}
    - {name: w, metadata: "rrconv1.pva: any\n", single: 866.454}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - name: extra
    type_name: fresh_t
    metadata: "rrconv1.pva: any\n"
    struct:
    - {name: k, uint16: 39875}
    - name: p
      type_name: point_t
      struct:
      - {name: x, double: -370.555}
      - {name: "y", double: -198.33}
    - {name: w, metadata: "rrconv1.pva: any\n", int32: [-1664610499, -2006836232]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - name: extra
    type_name: choice_t
    metadata: "rrconv1.pva: any union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: trace, single: [211.986, 17.612, -271.265, -484.262]}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_11
  request: 11
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\" changed=13\n"
  elements:
  - {name: name, string: septum}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: 717.675}
        - {name: "y", double: -177.467}
      - {name: angle, single: -270.313}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -888.908}
      - {name: "y", double: 159.535}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -0.072}
      - {name: "y", double: 158.134}
  - {name: pick, metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n", void: null}
  - name: extra
    metadata: "rrconv1.pva: any struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - type_name: point_t
      struct:
      - {name: x, double: 399.049}
      - {name: "y", double: -896.105}
    - type_name: point_t
      struct:
      - {name: x, double: 26.064}
      - {name: "y", double: 302.328}
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: 197.215}
      - {name: "y", double: -252.976}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 2733927395}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 251.854}
          - {name: "y", double: -705.696}
        - type_name: point_t
          struct:
          - {name: x, double: 197.282}
          - {name: "y", double: 550.731}
        - type_name: point_t
          struct:
          - {name: x, double: 564.056}
          - {name: "y", double: -612.7}
      - name: pick
        type_name: choice_t
        struct:
        - name: where
          type_name: point_t
          struct:
          - {name: x, double: -778.601}
          - {name: "y", double: -763.045}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 1597156183}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 487.26}
          - {name: "y", double: -155.514}
        - type_name: point_t
          struct:
          - {name: x, double: 545.548}
          - {name: "y", double: 490.629}
        - type_name: point_t
          struct:
          - {name: x, double: 871.882}
          - {name: "y", double: 185.411}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -1242842377}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: get_12_init
  request: 12
  elements:
  - {name: status, string: OK}
  - {name: type, string: "struct \"fresh_t\" {k: ushort, p: struct \"point_t\" {x: double, y: double}, w: any}"}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: get_12
  request: 12
  metadata: "rrconv1.pva: sub=0x50 id=\"fresh_t\"\n"
  elements:
  - {name: k, uint16: 23101}
  - name: p
    type_name: point_t
    struct:
    - {name: x, double: -130.458}
    - {name: "y", double: 402.076}
  - {name: w, metadata: "rrconv1.pva: any\n", double: [410.838, 254.17, -357.603]}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: rpc_13_init
  request: 13
  elements:
  - {name: status, string: OK}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: rpc_13
  request: 13
  metadata: "rrconv1.pva: id=\"demo:nested:1.0\"\n"
  elements:
  - {name: name, string: wiggler}
  - name: rig
    type_name: structure
    struct:
    - name: arm
      type_name: structure
      struct:
      - name: tip
        type_name: point_t
        struct:
        - {name: x, double: -501.735}
        - {name: "y", double: 728.652}
      - {name: angle, single: 483.03}
    - name: base
      type_name: point_t
      struct:
      - {name: x, double: -890.668}
      - {name: "y", double: -439.42}
  - name: path
    metadata: "rrconv1.pva: struct \"point_t\" {x: double, y: double}[]\n"
    list:
    - type_name: point_t
      struct:
      - {name: x, double: -797.942}
      - {name: "y", double: 526.054}
    - {void: null}
    - type_name: point_t
      struct:
      - {name: x, double: -801.113}
      - {name: "y", double: -767.823}
  - name: pick
    type_name: choice_t
    metadata: "rrconv1.pva: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}\n"
    struct:
    - {name: count, int32: 406903134}
  - {name: extra, metadata: "rrconv1.pva: any\nrrconv1.array\n", int32: -1408398859}
  - name: groups
    metadata: "rrconv1.pva: struct {id: uint, members: struct \"point_t\" {x: double, y: double}[], pick: union \"choice_t\" {count: int, label: string, where: struct \"point_t\" {x: double, y: double}, trace: float[]}}[]\n"
    list:
    - type_name: structure
      struct:
      - {name: id, uint32: 1214769998}
      - name: members
        list:
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: -592.842}
          - {name: "y", double: 101.195}
        - type_name: point_t
          struct:
          - {name: x, double: 667.962}
          - {name: "y", double: 827.086}
      - name: pick
        type_name: choice_t
        struct:
        - {name: count, int32: -703031990}
    - type_name: structure
      struct:
      - {name: id, uint32: 1327417455}
      - name: members
        list:
        - type_name: point_t
          struct:
          - {name: x, double: 656.938}
          - {name: "y", double: -750.746}
        - type_name: point_t
          struct:
          - {name: x, double: -194.492}
          - {name: "y", double: -172.984}
        - {void: null}
        - type_name: point_t
          struct:
          - {name: x, double: 104.336}
          - {name: "y", double: -332.042}
      - name: pick
        type_name: choice_t
        struct:
        - {name: label, string: "温度 🔬 naïve"}
    - {void: null}
    - type_name: structure
      struct:
      - {name: id, uint32: 2907449048}
      - name: members
        list:
        - type_name: point_t
          struct:
          - {name: x, double: -578.514}
          - {name: "y", double: -232.905}
        - type_name: point_t
          struct:
          - {name: x, double: 432.534}
          - {name: "y", double: -236.551}
        - type_name: point_t
          struct:
          - {name: x, double: 717.588}
          - {name: "y", double: -303.369}
        - {void: null}
      - name: pick
        type_name: choice_t
        struct:
        - {name: label, string: dipole}
...
