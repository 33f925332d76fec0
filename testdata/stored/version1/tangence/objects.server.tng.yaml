---
rrconv: 1  # ends at ...
entries:
- type: StreamOpRet
  member: MSG_INITED
  elements:
  - {name: major, uint8: 0}
  - {name: minor, uint8: 4}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: tangence.Object
    struct:
    - {name: object, uint32: 1}
  - name: definitions
    list:
    - type_name: tangence.Class
      struct:
      - {name: class, string: Harbour.Fleet}
      - {name: id, uint8: 1}
      - name: members
        type_name: Tangence.Class
        struct:
        - name: methods
          stringmap:
          - name: file
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: any}
            - {name: returns, string: bool}
          - name: chart
            type_name: Tangence.Method
            struct:
            - {name: arguments, list: []}
            - {name: returns, string: any}
          - name: all
            type_name: Tangence.Method
            struct:
            - {name: arguments, list: []}
            - {name: returns, string: "list(obj)"}
          - name: spare
            type_name: Tangence.Method
            struct:
            - {name: arguments, list: []}
            - {name: returns, string: obj}
        - {name: events, stringmap: []}
        - {name: properties, stringmap: []}
        - {name: superclasses, list: []}
      - {name: smash_keys, list: []}
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 1}
      - {name: class, string: Harbour.Fleet}
      - {name: smashed, stringmap: []}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: tangence.Object
    struct:
    - {name: object, uint32: 0}
  - name: definitions
    list:
    - type_name: tangence.Class
      struct:
      - {name: class, string: Tangence.Registry}
      - {name: id, uint8: 2}
      - name: members
        type_name: Tangence.Class
        struct:
        - name: methods
          stringmap:
          - name: get_by_id
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: int}
            - {name: returns, string: obj}
        - name: events
          stringmap:
          - name: object_destroyed
            type_name: Tangence.Event
            struct:
            - name: arguments
              list:
              - {string: int}
          - name: object_constructed
            type_name: Tangence.Event
            struct:
            - name: arguments
              list:
              - {string: int}
        - name: properties
          stringmap:
          - name: objects
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 2}
            - {name: type, string: str}
            - {name: smashed, bool: false}
        - {name: superclasses, list: []}
      - {name: smash_keys, list: []}
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 0}
      - {name: class, string: Tangence.Registry}
      - {name: smashed, stringmap: []}
...
---
rrconv: 1  # ends at ...
entries:
- type: PipeConnectRet
  member: MSG_SUBSCRIBED
...
---
rrconv: 1  # ends at ...
entries:
- type: PipeConnectRet
  member: MSG_SUBSCRIBED
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    list:
    - type_name: tangence.Object
      struct:
      - {name: object, uint32: 2}
    - {void: null}
    - type_name: tangence.Object
      struct:
      - {name: object, uint32: 4}
    - type_name: tangence.Object
      struct:
      - {name: object, uint32: 2}
    - type_name: tangence.Object
      struct:
      - {name: object, uint32: 3}
  - name: definitions
    list:
    - type_name: tangence.Class
      struct:
      - {name: class, string: Harbour.Hull}
      - {name: id, uint8: 3}
      - name: members
        type_name: Tangence.Class
        struct:
        - name: methods
          stringmap:
          - name: hail
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: obj}
            - {name: returns, string: obj}
        - {name: events, stringmap: []}
        - name: properties
          stringmap:
          - name: length
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 1}
            - {name: type, string: u16}
            - {name: smashed, bool: true}
        - {name: superclasses, list: []}
      - name: smash_keys
        list:
        - {string: length}
    - type_name: tangence.Class
      struct:
      - {name: class, string: Harbour.Ship}
      - {name: id, uint8: 4}
      - name: members
        type_name: Tangence.Class
        struct:
        - {name: methods, stringmap: []}
        - name: events
          stringmap:
          - name: moored
            type_name: Tangence.Event
            struct:
            - {name: arguments, list: []}
        - name: properties
          stringmap:
          - name: tender
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 1}
            - {name: type, string: obj}
            - {name: smashed, bool: true}
          - name: flag
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 1}
            - {name: type, string: str}
            - {name: smashed, bool: true}
        - name: superclasses
          list:
          - {string: Harbour.Hull}
      - name: smash_keys
        list:
        - {string: flag}
        - {string: tender}
        - {string: length}
    - type_name: tangence.Class
      struct:
      - {name: class, string: Harbour.Ferry}
      - {name: id, uint8: 5}
      - name: members
        type_name: Tangence.Class
        struct:
        - {name: methods, stringmap: []}
        - {name: events, stringmap: []}
        - name: properties
          stringmap:
          - name: stops
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 4}
            - {name: type, string: str}
            - {name: smashed, bool: true}
          - name: fare
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 1}
            - {name: type, string: float32}
            - {name: smashed, bool: false}
        - name: superclasses
          list:
          - {string: Harbour.Ship}
      - name: smash_keys
        list:
        - {string: tender}
        - {string: flag}
        - {string: stops}
        - {string: length}
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 3}
      - {name: class, string: Harbour.Hull}
      - name: smashed
        stringmap:
        - {name: length, uint16: 4}
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 2}
      - {name: class, string: Harbour.Ferry}
      - name: smashed
        stringmap:
        - name: tender
          type_name: tangence.Object
          struct:
          - {name: object, uint32: 3}
        - {name: flag, string: "Ísland"}
        - name: stops
          list:
          - {string: Vik}
          - {string: "Höfn"}
        - {name: length, uint16: 88}
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 4}
      - {name: class, string: Harbour.Ship}
      - name: smashed
        stringmap:
        - {name: flag, string: Malta}
        - {name: tender, void: null}
        - {name: length, uint16: 310}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: tangence.Object
    struct:
    - {name: object, uint32: 4}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, void: null}
...
---
rrconv: 1  # ends at ...
entries:
- type: WirePacket
  path: object2
  member: flag
  elements:
  - {name: change, uint8: 1}
  - {name: value, string: "Føroyar"}
...
---
rrconv: 1  # ends at ...
entries:
- type: WirePacket
  path: object2
  member: stops
  elements:
  - {name: change, uint8: 4}
  - {name: item0, string: "Tórshavn"}
...
---
rrconv: 1  # ends at ...
entries:
- type: ServicePathReleasedReq
  path: object4
  member: MSG_DESTROY
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: object0
  member: object_destroyed
  elements:
  - {name: arg0, uint8: 4}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: object0
  member: object_constructed
  elements:
  - {name: arg0, uint8: 4}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: tangence.Object
    struct:
    - {name: object, uint32: 4}
  - name: definitions
    list:
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 4}
      - {name: class, string: Harbour.Hull}
      - name: smashed
        stringmap:
        - {name: length, uint16: 6}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: Harbour.Route
    struct:
    - {name: number, uint32: 19}
    - name: legs
      list:
      - type_name: Harbour.Fix
        struct:
        - {name: lat, double: 63.42}
        - {name: lon, double: -19.01}
        - {name: label, string: Vik}
      - type_name: Harbour.Fix
        struct:
        - {name: lat, double: 64.25}
        - {name: lon, double: -15.2}
        - {name: label, string: "Höfn"}
    - name: vessel
      type_name: tangence.Object
      struct:
      - {name: object, uint32: 2}
  - name: definitions
    list:
    - type_name: tangence.Struct
      struct:
      - {name: struct, string: Harbour.Route}
      - {name: id, uint8: 1}
      - name: fields
        list:
        - {string: number}
        - {string: legs}
        - {string: vessel}
      - name: types
        list:
        - {string: u32}
        - {string: "list(any)"}
        - {string: obj}
    - type_name: tangence.Struct
      struct:
      - {name: struct, string: Harbour.Fix}
      - {name: id, uint8: 2}
      - name: fields
        list:
        - {string: lat}
        - {string: lon}
        - {string: label}
      - name: types
        list:
        - {string: float64}
        - {string: float64}
        - {string: str}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: Harbour.Route
    struct:
    - {name: number, uint32: 19}
    - name: legs
      list:
      - type_name: Harbour.Fix
        struct:
        - {name: lat, double: 63.42}
        - {name: lon, double: -19.01}
        - {name: label, string: Vik}
      - type_name: Harbour.Fix
        struct:
        - {name: lat, double: 64.25}
        - {name: lon, double: -15.2}
        - {name: label, string: "Höfn"}
    - name: vessel
      type_name: tangence.Object
      struct:
      - {name: object, uint32: 2}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, bool: true}
...
---
rrconv: 1  # ends at ...
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, bool: true}
...
