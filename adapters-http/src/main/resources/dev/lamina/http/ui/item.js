// The form that creates an item, or shows and edits one.
import {asText, call} from './api.js';
import {fieldsOf} from './catalog.js';
import {members, placeIssues} from './controls.js';
import {button, confirmed, failure, fill, h, notice, toast} from './dom.js';
import {nameFields, nameOf} from './names.js';
import {heading, itemLink} from './places.js';
import {relatedCards} from './related.js';

const changedKeys = (before, after) => {
  const [old, now] = [before, after].map(object => new Map(Object.entries(object)));
  return [...new Set([...old.keys(), ...now.keys()])].filter(key => JSON.stringify(old.get(key)) !== JSON.stringify(now.get(key)));
};

/** Only what the person changed is sent, so nothing else can be overwritten. */
const patchBetween = (before, after) => changedKeys(before, after).map(key => {
  const path = `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
  return Object.hasOwn(after, key) ? {op: 'add', path, value: after[key]} : {op: 'remove', path};
});

function form(editor, buttons, submit) {
  const notices = h('div');
  const element = h('form.card', {novalidate: true, onsubmit(event) {
    event.preventDefault();
    attempt(submit);
  }}, notices, editor.node, h('footer', {}, h('div.actions', {}, buttons)));

  function show(shown) {
    fill(notices, shown);
    (element.querySelector('.invalid') ?? notices).scrollIntoView({block: 'nearest'});
  }

  async function attempt(work) {
    if (element.ariaBusy === 'true') {
      return;
    }
    element.ariaBusy = 'true';
    placeIssues(element, {});
    try {
      await work();
    } catch (error) {
      show(failure(error, placeIssues(element, error.issues ?? {})));
    }
    element.ariaBusy = 'false';
  }

  return {element, show, attempt};
}

export async function newView(place) {
  const {resource} = place;
  const editor = members((await fieldsOf(resource)).filter(field => field.name !== resource.parentField), undefined, false);
  const {element} = form(editor, [h('a.button', {href: place.link}, 'Cancel'), h('button.primary', {}, 'Create')], async () => {
    const {data} = await call('POST', place.api, {body: editor.read('') ?? {}});
    toast('Created');
    // One who may create an item and not read it gets only its id.
    location.hash = resource.can.read && Object.keys(data).length > 1 ? itemLink(place.link, data.id) : place.link;
  });
  return [heading(place.crumbs, 'New item'), element];
}

export async function itemView(place, refresh) {
  const {resource} = place;
  const [fields, names, {data: item, headers}, related] = await Promise.all([fieldsOf(resource), nameFields(resource), call('GET', place.api), relatedCards(place)]);
  const editor = members(fields, item, !resource.can.update, field => field.readOnly || field.name === 'id' || field.name === resource.parentField);

  /** Runs a write under the tag, and offers to run it on the present state if another write came first. */
  async function unlessChanged(write, tag, anyway) {
    try {
      await write(tag);
    } catch (error) {
      if (error.status !== 412) {
        throw error;
      }
      const present = await call('GET', place.api);
      const theirs = changedKeys(item, present.data).filter(key => !fields.find(field => field.name === key)?.readOnly);
      sheet.show(notice('conflict', 'Someone else changed this item after you opened it.',
        h('p', {}, 'Nothing of yours was saved.', theirs.length > 0 && ' It now has:'),
        h('ul', {}, theirs.map(key => h('li', {}, h('code', {}, key), ` ${asText(present.data[key])?.slice(0, 300) ?? '(nothing)'}`))),
        h('div.actions', {},
          button('Discard mine and reload', refresh),
          button(anyway, () => sheet.attempt(() => unlessChanged(write, present.headers.get('ETag'), anyway))))));
    }
  }

  async function save(tag) {
    const body = patchBetween(item, editor.read(''));
    if (body.length > 0) {
      await call('PATCH', place.api, {body, headers: {'Content-Type': 'application/json-patch+json', 'If-Match': tag}});
    }
    toast(body.length > 0 ? 'Saved' : 'Nothing was changed');
    refresh();
  }

  async function remove(tag) {
    await call('DELETE', place.api, {headers: {'If-Match': tag}});
    toast('Deleted');
    location.hash = place.collectionLink;
  }

  const title = nameOf(item, names);
  const askToRemove = async () => await confirmed('Delete this item?', title, 'Delete')
    && sheet.attempt(() => unlessChanged(remove, headers.get('ETag'), 'Delete it anyway'));
  const sheet = form(editor, [h('a.button', {href: place.collectionLink}, 'Back'), resource.can.update && h('button.primary', {}, 'Save')],
    () => unlessChanged(save, headers.get('ETag'), 'Save my changes over theirs'));
  return [
    heading(place.crumbs.slice(0, -1), title,
      resource.resources.map(child => h('a.button', {href: `${place.link}/${child.name}`}, `${child.name} →`)),
      resource.can.delete && button('Delete', askToRemove, '.warn')),
    sheet.element,
    related,
  ];
}
