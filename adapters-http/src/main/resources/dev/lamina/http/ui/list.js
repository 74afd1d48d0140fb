// One page of a resource, as a table.
import {asText, call} from './api.js';
import {fieldsOf} from './catalog.js';
import {failure, h} from './dom.js';
import {filterBar} from './filters.js';
import {nameFields, nameOf, selection} from './names.js';
import {heading, itemLink, referenceLink} from './places.js';
import {searchBox, selectors} from './search.js';
import {summaryButton} from './summary.js';

const PAGE = 25;
const MOST_COLUMNS = 8;
const LONGEST_CELL = 200;

function cell(field, value, target, names) {
  if (value == null) {
    return h('span.none', {}, value === null ? 'null' : '');
  }
  const text = asText(value).slice(0, LONGEST_CELL);
  if (field.kind === 'array' && Array.isArray(value) && !['object', 'array', 'json'].includes(field.items.kind)) {
    return [value.slice(0, 4).map((element, at) => h('span.tag', {}, cell(field.items, element, target?.[at], names))), value.length > 4 && h('span.none', {}, `+${value.length - 4}`)];
  }
  switch (field.kind) {
    case 'reference': return h('a', {href: target && referenceLink(field.target, target.id), title: text}, target && names.length > 0 ? nameOf(target, names) : text);
    case 'boolean': return h(value ? 'span.flag.on' : 'span.flag', {}, text);
    case 'enum': return h('span.tag', {}, text);
    case 'time': return h('time', {title: text}, new Date(value).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'short'}));
    case 'string': return text;
    default: return h('code', {}, text);
  }
}

/** Returns the columns of references whose targets can be read, each with the fields of the target's name. */
async function labels(columns) {
  const references = columns.map(field => [field.name, (field.items ?? field).target]).filter(([, target]) => target?.can.read);
  return new Map(await Promise.all(references.map(async ([name, target]) => [name, await nameFields(target)])));
}

export async function listView(place) {
  const {resource, query} = place;
  const fields = await fieldsOf(resource);
  const top = heading(place.crumbs.slice(0, -1), resource.name, summaryButton(place), resource.can.create && h('a.button.primary', {href: `${place.link}?new`}, 'New item'));
  if (!resource.can.list) {
    return [top, h('p.empty', {}, 'This resource cannot be listed.')];
  }
  const isStamp = field => field.kind === 'time' && field.readOnly;
  const shown = fields.filter(field => !field.hidden && field.name !== resource.parentField && !(field.schema.maxLength > 10000));
  const columns = shown.toSorted((one, other) => (other.name === 'id') - (one.name === 'id') || isStamp(one) - isStamp(other)).slice(0, MOST_COLUMNS);
  const named = await labels(columns);
  const page = Math.max(1, Number.parseInt(query.get('page')) || 1);
  const limit = Math.min(PAGE, resource.maxLimit);
  const sort = query.get('sort') ?? '';
  const filters = query.getAll('filter');
  const parameters = changes => new URLSearchParams([
    ...selectors(place, changes), ['sort', changes.sort ?? sort], ['page', changes.page ?? ''],
  ].filter(([, value]) => value));
  const link = changes => `${place.link}?${parameters(changes)}`;
  const bar = [searchBox(place, q => location.hash = link({q})), filterBar(fields, filters, changed => location.hash = link({filters: changed}))];

  const asked = parameters({page});
  const quote = JSON.stringify;
  asked.set('limit', limit);
  asked.set('total', resource.counts);
  asked.set('fields', [...columns.map(field => quote(field.name)), ...[...named].map(([name, names]) => `${quote(`.${name}`)}:${quote(name)}{${selection(names)}}`)].join());
  let answer;
  try {
    answer = await call('GET', `${place.api}?${asked}`, {rows: true});
  } catch (error) {
    if (error.status !== 422) {
      throw Object.assign(error, {top});
    }
    return [top, bar, failure(error)];
  }

  const header = field => {
    const order = sort === field.name ? 'ascending' : sort === `-${field.name}` ? 'descending' : null;
    return h('th', {'aria-sort': order}, field.sortable ? h('a', {href: link({sort: order === 'ascending' ? `-${field.name}` : field.name})}, field.name) : field.name);
  };
  const row = item => {
    const href = resource.can.read && itemLink(place.link, item.id);
    const open = event => href && !event.target.closest('a[href]') && getSelection().isCollapsed && (location.hash = href);
    return h('tr', {onclick: open}, columns.map(field => h('td', {}, field.name === 'id'
      ? h('a.id', {href}, asText(item.id))
      : cell(field, Object.hasOwn(item, field.name) ? item[field.name] : undefined, item[`.${field.name}`], named.get(field.name)))));
  };
  const first = (page - 1) * limit;
  const total = answer.headers.get('X-Total');
  const pager = (text, to, possible) => h('a.button', {href: possible && link({page: to}), 'aria-disabled': !possible && 'true'}, text);
  return [top, bar, h('section.card', {},
    answer.data.length === 0
      ? h('p.empty', {}, selectors(place).length > 0 || page > 1 ? 'No item matches.' : 'There are no items yet.')
      : h('div.scroll', {}, h('table', {}, h('thead', {}, h('tr', {}, columns.map(header))), h('tbody', {}, answer.data.map(row)))),
    h('footer', {},
      h('span.count', {}, answer.data.length > 0 && `${first + 1}–${first + answer.data.length}${total ? ` of ${Number(total).toLocaleString()}` : ''}`),
      h('div.actions', {}, pager('Previous', page - 1, page > 1), pager('Next', page + 1, answer.headers.has('Link')))))];
}
