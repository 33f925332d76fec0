---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: authnz_payload
  elements:
  - {name: payload, uint8: [253, 1, 0, 128, 0, 1, 1, 120, 36, 7]}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_1_payload
  request: 1
  elements:
  - {name: payload, uint8: [1, 0, 0, 0, 8, 255, 254, 1, 0]}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_1_payload
  request: 1
  elements:
  - {name: payload, uint8: [1, 0, 0, 0, 0, 1, 2, 3, 0]}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_2_payload
  request: 2
  elements:
  - {name: payload, uint8: [2, 0, 0, 0, 68, 2, 14, 98, 97, 100, 32, 114, 101, 113, 117, 101, 115, 116, 32, 105, 100, 0]}
...
---
rrconv: 1  # ends at ...
entries:
- type: EventReq
  path: server
  member: monitor_2_payload
  request: 2
  elements:
  - {name: payload, uint8: [2, 0, 0, 0, 0]}
...
