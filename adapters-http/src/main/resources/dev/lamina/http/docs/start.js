const url = new URL('../openapi.json', import.meta.url).href;

// What the document holds depends on the caller, so it is fetched anew when they change.
const followCredentials = () => ({
  statePlugins: {auth: {wrapActions: Object.fromEntries(['authorize', 'logout'].map(name => [name, (action, system) => (...given) => {
    const result = action(...given);
    system.specActions.download(url);
    return result;
  }]))}},
});

function withCredentials(request) {
  for (const {schema, value} of request.url === url ? Object.values(window.ui?.authSelectors.authorized().toJS() ?? {}) : []) {
    if (schema.scheme === 'bearer') {
      request.headers.Authorization = `Bearer ${value}`;
    } else if (schema.scheme === 'basic') {
      request.headers.Authorization = `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`${value.username}:${value.password ?? ''}`)))}`;
    } else if (schema.in === 'header') {
      request.headers[schema.name] = value;
    }
  }
  // Otherwise the browser would answer a 401 with a password dialog of its own.
  request.credentials = 'omit';
  return request;
}

window.ui = SwaggerUIBundle({url, dom_id: '#docs', validatorUrl: null, deepLinking: true, plugins: [followCredentials], requestInterceptor: withCredentials});
