// Calls the public API. Lists are asked for as rows and errors as problems, whose shapes no server changes.

export const base = new URL('..', import.meta.url).href.replace(/\/$/, '');

const KEY = `lamina ${base}`;

/** Kept until the tab closes: {name, headers}, or null. */
export const session = {
  get: () => JSON.parse(sessionStorage.getItem(KEY)),
  set: value => sessionStorage.setItem(KEY, JSON.stringify(value)),
};

/** An integer that a double cannot hold stays as it was written. */
export const parse = text => JSON.parse(text, (key, value, context) =>
  typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(context.source) ? JSON.rawJSON(context.source) : value);

export const asText = value => typeof value === 'string' ? value : JSON.stringify(value);

/** With its first character encoded, the server takes an id for no alias and no action. */
export const segment = id => encodeURIComponent(asText(id)).replace(/^[^%]/, first => `%${first.charCodeAt(0).toString(16)}`);

/** Gives {data, headers}, or throws an Error with status and issues. */
export async function call(method, path, {body, headers = {}, rows = false} = {}) {
  const response = await fetch(base + path, {
    method,
    // Otherwise the browser would answer a 401 with a password dialog of its own.
    credentials: 'omit',
    cache: 'no-store',
    headers: {
      'Accept': `${rows ? 'application/x-ndjson' : 'application/json'}, application/problem+json`,
      ...body !== undefined && {'Content-Type': 'application/json'},
      ...path !== '/_login' && session.get()?.headers,
      ...headers,
    },
    body: JSON.stringify(body),
  }).catch(() => {
    throw new Error('The server does not answer.');
  });
  const text = await response.text();
  if (!response.ok) {
    const problem = response.headers.get('Content-Type')?.includes('json') ? parse(text) : {};
    throw Object.assign(new Error(problem.detail ?? `The server answered ${response.status}.`), {status: response.status, issues: problem.issues});
  }
  return {data: rows ? text.split('\n').filter(Boolean).map(parse) : text ? parse(text) : undefined, headers: response.headers};
}
