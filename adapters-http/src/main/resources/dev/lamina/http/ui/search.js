// The search box, and the part of an address that chooses items. The list and the summary share both.
import {h} from './dom.js';

/** Returns the address's filters and search as parameters, with any of them changed. */
export function selectors({resource, query}, {filters = query.getAll('filter'), q = query.get('q')} = {}) {
  return [...filters.map(filter => ['filter', filter]), ['q', resource.searches && q]].filter(([, value]) => value);
}

export function searchBox({resource, query}, apply) {
  const input = h('input', {
    id: 'search', type: 'search', value: query.get('q'), placeholder: 'Search for words', 'aria-label': `Search ${resource.name}`,
    // The box's own button for clearing it sends this event, and does not submit the form.
    onsearch: () => input.value === '' && apply(''),
  });
  input.selectionStart = input.value.length;
  const submit = event => {
    event.preventDefault();
    apply(input.value.trim());
  };
  return resource.searches && h('form.search', {onsubmit: submit, role: 'search', 'aria-label': 'Words'},
    input, h('button', {id: 'search-button'}, 'Search'));
}
