version: 1
duration: 200ms
stations: {count: 4}
faults:
  - {at: 20ms, for: 30ms, kind: kill, node: sta1}
  - {at: 40ms, for: 50ms, kind: freeze, node: sta2}
  - {at: 120ms, kind: restart, node: ap1}
