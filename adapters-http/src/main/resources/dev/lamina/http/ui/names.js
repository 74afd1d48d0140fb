// Finds the fields by which a person knows an item, such as a title or a first and a last name.
import {asText} from './api.js';
import {fieldsOf} from './catalog.js';

/** The first entry wins whose patterns all match a field. Case, spaces, dashes and underscores are ignored. */
const NAME_PATTERNS = [
  [/^name$/], [/^title$/], [/^label$/], [/^(first|given)name$/, /^(last|family|sur)name$/],
  [/^(display|full|user|company)name$/], [/^email$/],
];

const plain = name => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** Returns the fields that make up an item's name. The list is empty if the resource has none. */
export async function nameFields(resource) {
  const texts = (await fieldsOf(resource)).filter(field => field.kind === 'string' && !field.hidden && field.name !== 'id');
  for (const patterns of NAME_PATTERNS) {
    const found = patterns.map(pattern => texts.find(field => pattern.test(plain(field.name))));
    if (found.every(Boolean)) {
      return found;
    }
  }
  // A table often repeats its own name in a column, as in "products.product_name".
  const stem = plain(resource.name).replace(/(ies|es|s|y)$/, '');
  return texts.filter(field => plain(field.name).startsWith(stem) && /(name|title|description)$/.test(plain(field.name))).slice(0, 1);
}

/** Returns the `fields` parameter that selects the id, these fields and any others. */
export const selection = (fields, ...others) =>
  [...new Set(['id', ...others, ...fields.map(field => field.name)])].map(name => JSON.stringify(name)).join();

/** Returns an item's name, or else its id. */
export const nameOf = (item, fields) => fields.map(field => item[field.name]).filter(Boolean).join(' ') || asText(item.id);
