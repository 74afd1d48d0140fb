// What the API has, from its OpenAPI document and its JSON Schemas.
import {call} from './api.js';

export const catalog = {document: null, resources: [], byPath: new Map()};

export async function loadCatalog() {
  const {data: document} = await call('GET', '/openapi.json');
  Object.assign(catalog, {document, resources: [], byPath: new Map()});
  for (const template of Object.keys(document.paths).filter(path => path.endsWith('/_schema')).map(path => path.slice(0, -8))) {
    const names = template.split('/').filter(name => name && !name.startsWith('{'));
    const many = document.paths[template] ?? {};
    const one = document.paths[`${template}/{id}`] ?? {};
    const resource = {
      name: names.at(-1),
      path: names.join('.'),
      parent: catalog.byPath.get(names.slice(0, -1).join('.')),
      resources: [],
      can: {list: !!many.get, create: !!many.post, read: !!one.get, update: !!one.patch, delete: !!one.delete,
        aggregate: !!document.paths[`${template}/_aggregate`]},
      searches: !!many.get?.parameters.some(parameter => parameter.$ref?.endsWith('/q')),
      counts: !!many.get?.parameters.some(parameter => parameter.$ref?.endsWith('/total')),
      maxLimit: many.get?.parameters.find(parameter => parameter.name === 'limit').schema.maximum,
      inverses: Object.entries(document.paths)
        .filter(([path, {get}]) => get?.['x-lamina-source'] && path.slice(0, path.lastIndexOf('/')) === `${template}/{id}`)
        .map(([path, {get}]) => ({name: path.split('/').at(-1), source: get['x-lamina-source']})),
      template,
    };
    (resource.parent ?? catalog).resources.push(resource);
    catalog.byPath.set(resource.path, resource);
  }
}

export async function fieldsOf(resource) {
  if (!resource.root) {
    const {data: schema} = await call('GET', `${resource.template.replace(/\{\w+}/g, '0')}/_schema`);
    resource.parentField = schema['x-lamina-parent'];
    resource.root = field('', schema);
  }
  return resource.root.fields.filter(each => each.name !== '_etag');
}

/** A schema, reduced to what a table and a form need. What fits no simple control has the kind "json". */
function field(name, schema, required = false) {
  const alternatives = schema.type ? [] : (schema.anyOf ?? []).filter(each => each.type !== 'null');
  const plain = alternatives.length === 1 ? {...alternatives[0], ...schema} : schema;
  const types = [plain.type ?? []].flat();
  const own = plain['x-lamina'] ?? {};
  const type = types.find(each => each !== 'null');
  const objects = name === '' && alternatives.length > 1 ? alternatives : [plain];
  const properties = new Map(objects.flatMap(object => Object.entries(object.properties ?? {})));
  const kind = own.to ? 'reference'
    : plain.enum ? 'enum'
    : plain.format === 'date-time' ? 'time'
    : type === 'object' ? (properties.size > 0 ? 'object' : 'json')
    : type === 'array' && !plain.items ? 'json'
    : type ?? 'json';
  return {
    name, kind, type, required,
    schema: plain,
    nullable: types.includes('null') || (!schema.type && alternatives.length < (schema.anyOf?.length ?? 0)),
    readOnly: !!plain.readOnly,
    hidden: !!plain.writeOnly,
    filterable: !!own.filterable,
    sortable: !!own.sortable,
    isDecimal: own.type === 'decimal',
    target: catalog.byPath.get(own.to),
    targetField: own.field ?? 'id',
    items: kind === 'array' ? field(name, plain.items) : undefined,
    fields: [...properties].map(([key, member]) => field(key, member, objects.every(object => object.required?.includes(key)))),
  };
}
