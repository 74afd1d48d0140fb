title: Blog
description: Users write posts, and comment on them.
server: {fieldFilters: true}

resources:
  users:
    fields:
      id: id
      created: created
      updated: updated
      name: {type: string, required: true, maxLength: 80, filterable: true, sortable: true}
      email: {type: string, format: email, ignoreCase: true, unique: true, filterable: true}
      password: {type: password, minLength: 8}
      site: url

  posts:
    aggregates: true
    aliases:
      published: {filter: "{published: true}", sort: -created}
    fields:
      id: id
      created: created
      updated: updated
      author: {type: reference, to: users, required: true, filterable: true}
      title: {type: string, required: true, maxLength: 150, filterable: true, sortable: true, searchable: true}
      body: {type: string, maxLength: 100000, searchable: true, requiredIf: "{published: true}"}
      published: {type: boolean, default: false, filterable: true}
      tags: {type: array, items: {type: string, maxLength: 30}, uniqueItems: true, filterable: true}

    resources:
      comments:
        parent: post
        fields:
          id: id
          created: created
          post: {type: reference, to: posts, onDelete: cascade}
          author: {type: reference, to: users, onDelete: unset, filterable: true}
          text: {type: string, required: true, maxLength: 2000}
