// Lists an item's sub-resources and inverse relations on its page.
import {call} from './api.js';
import {catalog} from './catalog.js';
import {button, fill, h} from './dom.js';
import {nameFields, nameOf, selection} from './names.js';
import {itemLink, referenceLink} from './places.js';

const PAGE = 10;

/** Returns one card, which is left out if the caller may not list the relation. */
async function card(path, title, source, linkTo) {
  const names = await nameFields(source);
  const list = h('ul');
  const footer = h('footer');
  const query = new URLSearchParams({limit: Math.min(PAGE, source.maxLimit), fields: selection(names), total: source.counts});

  async function loadPage() {
    fill(footer);
    const {data, headers} = await call('GET', `${path}?${query}`, {rows: true});
    list.append(...data.map(item => h('li', {}, h('a', {href: linkTo(item.id)}, nameOf(item, names)))));
    const total = headers.get('X-Total');
    const cursor = /[?&]cursor=([\w-]+)/.exec(headers.get('Link') ?? '')?.[1];
    query.set('cursor', cursor);
    const count = list.children.length === 0 ? 'None' : `${list.children.length}${total ? ` of ${Number(total).toLocaleString()}` : ''}`;
    fill(footer, h('span.count', {}, count), cursor && button('More', loadPage));
  }

  await loadPage();
  return h('section.card.related', {'data-name': title}, h('h2', {}, title), list, footer);
}

export async function relatedCards(place) {
  const {resource} = place;
  const children = resource.resources.filter(child => child.can.list).map(child =>
    card(`${place.api}/${child.name}`, child.name, child, id => child.can.read && itemLink(`${place.link}/${child.name}`, id)));
  const inverses = resource.inverses.map(({name, source}) => {
    const referrers = catalog.byPath.get(source);
    return card(`${place.api}/${name}`, name, referrers, id => referenceLink(referrers, id));
  });
  const results = await Promise.allSettled([...children, ...inverses]);
  return h('div.relations', {}, results.map(result => result.value));
}
