// Asks for whichever credentials the API takes.
import {call, session} from './api.js';
import {catalog} from './catalog.js';
import {button, dialog, failure, fill, h} from './dom.js';

/** Each way is [name, fields, a function from their values to a session]. */
function ways() {
  const {paths, components} = catalog.document;
  const found = [];
  const login = paths['/_login']?.post.requestBody.content['application/json'].schema.$ref;
  if (login) {
    const [identity, password] = components.schemas[login.split('/').at(-1)].required;
    found.push(['Password', [[identity, 'text', 'username'], [password, 'password', 'current-password']], async ([who, secret]) => {
      const {data} = await call('POST', '/_login', {body: {[identity]: who, [password]: secret}});
      return {name: who, headers: {Authorization: `Bearer ${data.access_token}`}};
    }]);
  }
  for (const scheme of Object.values(components.securitySchemes ?? {})) {
    if (scheme.scheme === 'bearer' || scheme.in === 'header') {
      const [name, header, prefix] = scheme.in ? ['API key', scheme.name, ''] : ['Token', 'Authorization', 'Bearer '];
      found.push([name, [[name, 'password', 'off']], async ([secret]) => {
        const headers = {[header]: prefix + secret.trim()};
        await call('GET', '/openapi.json', {headers});
        return {name, headers};
      }]);
    }
  }
  return found;
}

export const canLogIn = () => ways().length > 0;

export function logIn(done) {
  const all = ways();
  const body = h('div');
  const element = dialog(h('h2', {}, 'Log in'), body);

  function show(way) {
    const [, fields, open] = way;
    const inputs = fields.map(([name, type, autocomplete]) => h('input', {name, type, autocomplete, required: true}));
    const notices = h('div');
    async function submit(event) {
      event.preventDefault();
      session.set(null);
      try {
        session.set(await open(inputs.map(input => input.value)));
        element.close();
        done();
      } catch (error) {
        fill(notices, failure(error));
      }
    }
    fill(body,
      all.length > 1 && h('div.tabs', {}, all.map(other => button(other[0], () => show(other), other === way ? '.current' : ''))),
      h('form', {onsubmit: submit}, notices, inputs.map(input => h('label.stacked', {}, input.name, input)),
        h('div.actions', {}, button('Cancel', () => element.close()), h('button.primary', {}, 'Log in'))));
    inputs[0].focus();
  }

  show(all[0]);
}
