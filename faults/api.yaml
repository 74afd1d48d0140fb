title: Faults
server:
  sweepEvery: 1s
  timeouts: {request: 5s}
resources:
  notes:
    modes: all
    fields:
      id: {type: id, readOnly: false}
      by: {type: integer, filterable: true}
      text: string
  marks:
    fields:
      id: id
      by: integer
      note: {type: reference, to: notes, onDelete: cascade}
  tallies:
    fields:
      id: integer
      by: {type: array, items: integer}
  leases:
    expires: until
    fields:
      id: id
      until: time
  files:
    blob: true
    fields:
      id: integer
