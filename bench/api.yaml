title: Benchmark
resources:
  makers:
    fields:
      id: string
      name: string
  items:
    fields:
      id: {type: id, readOnly: false}
      name: {type: string, required: true, maxLength: 100}
      shelf: {type: integer, required: true, filterable: true}
      price: {type: number, minimum: 0}
      active: {type: boolean, default: true}
      owner: string
      maker: {type: reference, to: makers}
      created: {type: created, filterable: false, sortable: false}
    resources:
      parts:
        parent: item
        fields:
          id: string
          item: {type: reference, to: items}
          name: string
          count: integer
