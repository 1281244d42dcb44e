# A station runs from one AP to another on a different channel.
version: 1
duration: 2s
phy: {mcs: auto}
channel: {model: log-distance, shadowing: 2}
aps: {count: 2, channels: [36, 40]}
stations: {count: 1}
access: {scheme: dcf}
traffic: {kind: poisson, direction: both}
nodes:
  - {name: ap1, position: [0, 0]}
  - {name: ap2, position: [50, 0]}
  - {name: sta1, position: [2, 2], waypoints: [{at: 800ms, position: [48, 2]}]}
