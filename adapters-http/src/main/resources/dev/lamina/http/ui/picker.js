// Shows the name of a reference's target beside its input, and suggests targets while a person types.
import {asText, call, segment} from './api.js';
import {fieldsOf} from './catalog.js';
import {fill, h} from './dom.js';
import {nameFields, nameOf, selection} from './names.js';
import {referenceLink} from './places.js';

const MOST_SUGGESTIONS = 100;
const TYPING_PAUSE_MILLIS = 150;
let serial = 0;

const literal = text => text.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&');

/** Returns the target's items whose name has each word of the text. Without a filterable name, it returns the first items. */
async function search({target, targetField}, names, text) {
  const searched = names.filter(name => name.filterable);
  const words = searched.length > 0 ? text.split(/\s+/).filter(Boolean) : [];
  const query = new URLSearchParams({limit: Math.min(MOST_SUGGESTIONS, target.maxLimit), fields: selection(names, targetField)});
  for (const word of words) {
    query.append('filter', JSON.stringify({$or: searched.map(name => ({[name.name]: {$regex: `(?i)${literal(word)}`}}))}));
  }
  return (await call('GET', `/${target.name}?${query}`, {rows: true})).data;
}

/** Returns the item that has this key, or undefined. */
async function find({target, targetField}, names, key) {
  const query = new URLSearchParams({fields: selection(names, targetField)});
  if (targetField === 'id') {
    return (await call('GET', `/${target.name}/${segment(key)}?${query}`)).data;
  }
  if (!(await fieldsOf(target)).some(field => field.name === targetField && field.filterable)) {
    return undefined;
  }
  query.set('filter', JSON.stringify({[targetField]: key}));
  return (await call('GET', `/${target.name}?${query}`, {rows: true})).data[0];
}

/** Returns the elements that go beside the input of a reference with this value. */
export function picker(input, field, value) {
  const {target, targetField} = field;
  const chosen = h('span.chosen');
  const options = h('datalist', {id: `targets-${++serial}`});
  const known = new Map();
  let latestSearch = 0;
  let pause;

  async function showChosen() {
    const names = await nameFields(target);
    const item = known.get(input.value);
    fill(chosen, item && h('a.button', {href: referenceLink(target, item.id)}, names.length > 0 ? nameOf(item, names) : 'Open'));
  }

  async function suggest(text) {
    const thisSearch = ++latestSearch;
    const names = await nameFields(target);
    // Suggestions are optional, so a refused search only leaves the list empty.
    const items = (await search(field, names, text).catch(() => [])).filter(item => item[targetField] != null);
    if (thisSearch === latestSearch) {
      items.forEach(item => known.set(asText(item[targetField]), item));
      fill(options, items.map(item => h('option', {value: asText(item[targetField])}, nameOf(item, names))));
      await showChosen();
    }
  }

  if (target.can.list) {
    input.setAttribute('list', options.id);
    input.placeholder = 'Type a name to search';
    input.addEventListener('focus', () => suggest(''), {once: true});
    input.addEventListener('input', () => {
      clearTimeout(pause);
      showChosen();
      if (!known.has(input.value)) {
        pause = setTimeout(() => suggest(input.value), TYPING_PAUSE_MILLIS);
      }
    });
  }
  if (value != null && target.can.read) {
    nameFields(target).then(names => find(field, names, value)).catch(() => undefined).then(item => {
      known.set(asText(value), item);
      return showChosen();
    });
  }
  return [options, chosen];
}
