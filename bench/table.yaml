title: Benchmark on the table of the hand-written server
resources:
  items:
    table: items
    fields:
      id: string
      name: string
      shelf: {type: integer, filterable: true}
      price: number
      active: boolean
      owner: string
      maker: string
      created: time
