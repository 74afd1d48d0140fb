// The frame: the side bar, and the view that the address names.
import {base, session} from './api.js';
import {catalog, loadCatalog} from './catalog.js';
import {button, failure, fill, h, notice, toast} from './dom.js';
import {itemView, newView} from './item.js';
import {listView} from './list.js';
import {canLogIn, logIn} from './login.js';
import {currentPlace} from './places.js';
import {summaryView} from './summary.js';

const main = document.getElementById('main');
let latest = 0;

function sideBar(place) {
  const top = place?.resource.path.split('.')[0];
  const who = session.get();
  const logOut = () => {
    session.set(null);
    start();
  };
  fill(document.getElementById('side'),
    h('a.brand', {href: '#'}, h('img', {src: `${base}/_ui/icon.svg`, alt: ''}), catalog.document.info.title),
    h('nav', {'aria-label': 'Resources'}, h('h2', {}, 'Resources'),
      catalog.resources.map(({name}) => h('a', {href: `#/${name}`, 'aria-current': name === top && 'page'}, name))),
    h('div.foot', {},
      h('a', {href: `${base}/openapi.json`}, 'OpenAPI document'),
      who ? h('div.who', {}, h('span', {}, who.name), button('Log out', logOut)) : canLogIn() && button('Log in', () => logIn(start))));
}

const loginNeeded = () => h('section.card.empty', {}, h('p', {}, 'Log in to see this.'), button('Log in', () => logIn(start), '.primary'));

async function view(place) {
  if (!place) {
    return catalog.resources.length === 0 ? loginNeeded() : notice('bad', 'There is no such page.');
  }
  if (place.id === undefined && place.resource.can.aggregate && place.query.get('view') === 'summary') {
    return summaryView(place);
  }
  return place.id !== undefined ? itemView(place, show) : place.query.has('new') ? newView(place) : listView(place);
}

async function show() {
  const turn = ++latest;
  if (location.hash.length < 3 && catalog.resources.length > 0) {
    location.replace(`#/${(catalog.resources.find(resource => resource.can.list) ?? catalog.resources[0]).name}`);
    return;
  }
  main.ariaBusy = 'true';
  let content;
  try {
    const place = currentPlace();
    sideBar(place);
    document.title = [place?.resource.name, catalog.document.info.title].filter(Boolean).join(' · ');
    content = await view(place);
  } catch (error) {
    content = [error.top, error.status === 401 && canLogIn() ? loginNeeded() : failure(error)];
  }
  // A slow answer must not replace the view of a later address.
  if (turn === latest) {
    const focused = document.activeElement?.id;
    fill(main, content).ariaBusy = 'false';
    document.getElementById(focused)?.focus();
  }
}

async function start() {
  try {
    await loadCatalog();
    await show();
  } catch (error) {
    if (error.status === 401 && session.get()) {
      session.set(null);
      toast('Your login has ended');
      return start();
    }
    fill(main, failure(error));
  }
}

if (JSON.rawJSON) {
  addEventListener('hashchange', show);
  start();
} else {
  fill(main, notice('bad', 'This browser cannot keep large integers exact. Please use a newer one.'));
}
