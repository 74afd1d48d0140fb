// The address bar. A place is a resource under its ancestors, as in #/posts/ID/comments, and perhaps one item of it.
import {asText, segment} from './api.js';
import {catalog} from './catalog.js';
import {h} from './dom.js';

export const itemLink = (collection, id) => `${collection}/${encodeURIComponent(asText(id))}`;

/** Undefined when the address names nothing. */
export function currentPlace() {
  const [path, query = ''] = location.hash.slice(1).split(/\?(.*)/s);
  const parts = path.split('/').filter(Boolean).map(decodeURIComponent);
  let place = {resource: catalog, link: '#', api: '', crumbs: []};
  for (let at = 0; at < parts.length; at += 2) {
    const resource = place.resource.resources.find(each => each.name === parts[at]);
    if (!resource) {
      return undefined;
    }
    const id = parts[at + 1];
    const collectionLink = `${place.link}/${resource.name}`;
    const collectionApi = `${place.api}/${resource.name}`;
    const link = id === undefined ? collectionLink : itemLink(collectionLink, id);
    place = {
      resource, id, collectionLink, collectionApi, link,
      api: id === undefined ? collectionApi : `${collectionApi}/${segment(id)}`,
      crumbs: [...place.crumbs, [resource.name, collectionLink], ...id === undefined ? [] : [[id, link]]],
      query: new URLSearchParams(query),
    };
  }
  return parts.length > 0 ? place : undefined;
}

export function heading(crumbs, title, ...tools) {
  return h('header.top', {},
    h('div', {}, crumbs.length > 0 && h('nav.crumbs', {'aria-label': 'Breadcrumbs'}, crumbs.map(([text, href]) => h('a', {href}, text))), h('h1', {}, title)),
    h('div.actions', {}, tools));
}

/** Only an item at the top can be reached from its id alone. */
export const referenceLink = (target, id) => target && !target.parent && target.can.read ? itemLink(`#/${target.name}`, id) : undefined;
