# This file defines an API. "lamina serve" serves it, and "lamina check" reports its mistakes.

server:
  fieldFilters: true  # GET /notes?done=false filters by the field "done".

resources:
  # Each resource has routes to list, read, create, change and delete its items: /notes and /notes/ID.
  notes:
    aggregates: true  # GET /notes/_aggregate?by=done counts the notes that are done, and the others.
    fields:
      id: id  # Lamina generates the ids.
      title: {type: string, required: true, maxLength: 200, sortable: true}
      text: string  # This is short for {type: string}.
      done: {type: boolean, default: false, filterable: true}
      tags: {type: array, items: string, filterable: true}
      created: created  # Lamina sets this time. GET /notes?sort=-created lists the newest notes first.
