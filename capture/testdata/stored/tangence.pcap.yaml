---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: StreamOp
  member: MSG_INIT
  elements:
  - {name: major, uint8: 0}
  - {name: max_minor, uint8: 4}
  - {name: min_minor, uint8: 3}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: ConnectClient
  member: MSG_GETROOT
  elements:
  - {name: identity, string: pilot-7}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: GetServiceDesc
  member: MSG_GETREGISTRY
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: greet
  elements:
  - {name: arg0, string: Ahoy}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: greet
  elements:
  - {name: arg0, string: "Grüße aus Åland"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: greet
  elements:
  - {name: arg0, string: "港へようこそ"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: greet
  elements:
  - {name: arg0, string: "⚓🚢"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: greet
  elements:
  - {name: arg0, string: "tab\tnul\u0000quote\"back\\nl\n"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: greet
  elements:
  - {name: arg0, string: "42"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: berth
  elements:
  - {name: arg0, uint8: 12}
  - {name: arg1, bool: true}
  - name: arg2
    list:
    - {string: Ines}
    - {string: "Björn"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: ring
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: sink
  elements:
  - {name: arg0, string: "très lourd"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: relay
  elements:
  - {name: arg0, void: null}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: relay
  elements:
  - {name: arg0, bool: true}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: relay
  elements:
  - {name: arg0, bool: false}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: relay
  elements:
  - {name: arg0, int8: -3}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: relay
  elements:
  - {name: arg0, metadata: "rrconv1.tangence: float16\n", single: 2.5}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: relay
  elements:
  - name: arg0
    stringmap:
    - {name: "clé", void: null}
    - name: tide
      list:
      - {uint8: 1}
      - list:
        - {uint8: 2}
        - list:
          - {uint8: 3}
          - {stringmap: []}
    - {name: "", string: "empty key"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: PipeConnectReq
  path: object1
  member: arrived
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: PipeConnectReq
  path: object1
  member: foghorn
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallRes
  member: MSG_OK
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallRes
  member: MSG_OK
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: PipeDisconnectReq
  path: object1
  member: arrived
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: PropertySetReq
  path: object1
  member: open
  elements:
  - {name: value, bool: true}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: PropertyGetReq
  path: object1
  member: open
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object1
  member: dredge
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: PropertyGetReq
  path: object77
  member: open
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: WireDisconnectReq
  path: object1
  member: open
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: GeneratorNextReq
  member: MSG_CUSR_NEXT
  elements:
  - {name: cursor, uint8: 5}
  - {name: direction, uint8: 1}
  - {name: count, uint8: 1}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object0
  member: get_by_id
  elements:
  - {name: arg0, uint8: 1}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.503786\nrrconv1.connection: 127.0.0.1:53268>127.0.0.1:4567\n"
entries:
- type: FunctionCallReq
  path: object0
  member: get_by_id
  elements:
  - {name: arg0, uint8: 50}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: StreamOpRet
  member: MSG_INITED
  elements:
  - {name: major, uint8: 0}
  - {name: minor, uint8: 4}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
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
      - {name: class, string: Harbour.Office}
      - {name: id, uint8: 1}
      - name: members
        type_name: Tangence.Class
        struct:
        - name: methods
          stringmap:
          - name: greet
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: str}
            - {name: returns, string: str}
          - name: berth
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: int}
              - {string: bool}
              - {string: "list(str)"}
            - {name: returns, string: int}
          - name: ring
            type_name: Tangence.Method
            struct:
            - {name: arguments, list: []}
            - {name: returns, string: ""}
          - name: relay
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: any}
            - {name: returns, string: any}
          - name: sink
            type_name: Tangence.Method
            struct:
            - name: arguments
              list:
              - {string: str}
            - {name: returns, string: ""}
        - name: events
          stringmap:
          - name: foghorn
            type_name: Tangence.Event
            struct:
            - {name: arguments, list: []}
          - name: arrived
            type_name: Tangence.Event
            struct:
            - name: arguments
              list:
              - {string: str}
              - {string: u16}
        - name: properties
          stringmap:
          - name: open
            type_name: Tangence.Property
            struct:
            - {name: dimension, uint8: 1}
            - {name: type, string: bool}
            - {name: smashed, bool: false}
        - {name: superclasses, list: []}
      - {name: smash_keys, list: []}
    - type_name: tangence.Construct
      struct:
      - {name: object, uint8: 1}
      - {name: class, string: Harbour.Office}
      - {name: smashed, stringmap: []}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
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
          - name: object_constructed
            type_name: Tangence.Event
            struct:
            - name: arguments
              list:
              - {string: int}
          - name: object_destroyed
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
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, string: Ahoy}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, string: "Grüße aus Åland"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, string: "港へようこそ"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, string: "⚓🚢"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, string: "tab\tnul\u0000quote\"back\\nl\n"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, string: "42"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, uint8: 12}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_ERROR
  error: RemoteError
  elements:
  - {name: message, string: "cannot sink: très lourd"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, void: null}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, bool: true}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, bool: false}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, int8: -3}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, metadata: "rrconv1.tangence: float16\n", single: 2.5}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    stringmap:
    - {name: "", string: "empty key"}
    - {name: "clé", void: null}
    - name: tide
      list:
      - {uint8: 1}
      - list:
        - {uint8: 2}
        - list:
          - {uint8: 3}
          - {stringmap: []}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: PipeConnectRet
  member: MSG_SUBSCRIBED
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: PipeConnectRet
  member: MSG_SUBSCRIBED
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: EventReq
  path: object1
  member: arrived
  elements:
  - {name: arg0, string: "Märta"}
  - {name: arg1, uint16: 9}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: EventReq
  path: object1
  member: foghorn
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_OK
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_OK
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, bool: true}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_ERROR
  error: RemoteError
  elements:
  - {name: message, string: "Object cannot respond to method dredge"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_ERROR
  error: RemoteError
  elements:
  - {name: message, string: "Access not allowed to object with id 77"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_ERROR
  error: RemoteError
  elements:
  - {name: message, string: "Not watching open"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_ERROR
  error: RemoteError
  elements:
  - {name: message, string: "No such cursor with id 5"}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - name: value
    type_name: tangence.Object
    struct:
    - {name: object, uint32: 1}
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2026-12-21T17:17:25.504967\nrrconv1.connection: 127.0.0.1:4567>127.0.0.1:53268\n"
entries:
- type: FunctionCallRes
  member: MSG_RESULT
  elements:
  - {name: value, void: null}
...
