# The stores in this folder were written with layout version 1. Never change them, or answers.json.
resources:
  users:
    indexes: [[-score, name]]
    fields:
      id: string
      name: {type: string, unique: true, sortable: true, filterable: true}
      password: {type: password, cost: 4}
      score: {type: number, sortable: true, filterable: true}
      seen: {type: time, filterable: true}
      tags: {type: array, items: string, filterable: true}
      extra: any
    resources:
      pages:
        parent: user
        softDelete: true
        history: true
        blob: true
        fields:
          id: integer
          user: {type: reference, to: users, onDelete: cascade}
          text: {type: string, nullable: true}
