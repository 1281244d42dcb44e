version: 1
duration: 200ms
stations: {count: 4}
faults:
  - {at: 20ms, for: 30ms, kind: kill, node: sta1}
  - {at: 40ms, for: 50ms, kind: freeze, node: sta2}
  - {at: 120ms, kind: restart, node: ap1}
  - {at: 10ms, for: 40ms, kind: loss, node: sta3, probability: 0.3}
  - {at: 30ms, for: 40ms, kind: corrupt, frame: block-ack, probability: 0.3}
  - {at: 60ms, for: 20ms, kind: jam, rus: [0, 1]}
  - {at: 80ms, for: 10ms, kind: partition, nodes: [sta4]}
  - {at: 95ms, for: 10ms, kind: attenuate, node: sta3, db: 40}
  - {at: 100ms, kind: move, node: sta3, position: [1, 1]}
