title: Benchmark of relations
auth: {jwt: {secret: '${SECRET}'}}
resources:
  makers:
    access: [{who: anyone}]
    fields:
      id: string
      name: string
      city: {type: string, filterable: true}
  members:
    access: [{who: anyone}]
    fields:
      id: string
      maker: {type: reference, to: makers, inverse: members}
      user: string
  items:
    # The benchmark serves this three times, and keeps one of these rules each time.
    access:
      - {who: anyone}
      - {who: authenticated, where: '{owner: $auth.sub}'}
      - {who: authenticated, where: '{"maker.members.user": $auth.sub}'}
    fields:
      id: string
      name: string
      shelf: integer
      price: number
      active: boolean
      owner: string
      maker: {type: reference, to: makers}
      created: time
