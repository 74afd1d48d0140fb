title: Notes
server: {fieldFilters: true}
auth:
  jwt:
    secret: ${NOTES_SECRET}
  login: {resource: users, identity: id, password: password, roles: roles}

resources:
  users:
    access:
      - {who: anyone, modes: create}
      - {who: authenticated, modes: [read, update], where: "{id: $auth.sub}"}
      - {who: "role:admin", modes: [read, list, update]}
    fields:
      id: {type: string, pattern: "^[a-z0-9]{3,30}$"}
      password: {type: password, required: true, minLength: 8}
      roles: {type: array, items: string, writeRoles: [admin]}

  notes:
    softDelete: true
    history: true
    access:
      - {who: authenticated, where: "{owner: $auth.sub}", set: {owner: $auth.sub}}
      - {who: anyone, modes: [read, list], where: "{shared: true}"}
    fields:
      id: {type: string, maxLength: 50}
      owner: {type: reference, to: users, readOnly: true, required: true}
      text: {type: string, required: true}
      shared: {type: boolean, default: false}
