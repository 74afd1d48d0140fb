// Builds elements. Strings become text nodes, so stored markup is never parsed.

/** h('a.button', {href}, 'Open'). An attribute that starts with "on" is a listener; false and null are left out. */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) {
      element.addEventListener(name.slice(2), value);
    } else if (value !== false && value != null) {
      element.setAttribute(name, value === true ? '' : value);
    }
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(child => child !== false && child != null));
  return element;
}

export const button = (label, onclick, look = '') => h(`button${look}`, {type: 'button', onclick}, label);

export const notice = (look, title, ...more) => h(`div.notice.${look}`, {role: 'alert'}, h('strong', {}, title), more);

/** A failed request, with those of its issues that have no place of their own. */
export function failure(error, issues = error.issues ?? {}) {
  const lines = Object.entries(issues).map(([path, messages]) => h('li', {}, `${path}${path && ': '}${messages.join('; ')}`));
  return notice('bad', error.message, lines.length > 0 && h('ul', {}, lines));
}

export function toast(text) {
  const element = h('div.toast', {}, text);
  fill(document.getElementById('toasts'), element);
  setTimeout(() => element.remove(), 3000);
}

/** Shows a dialog until it is closed. */
export function dialog(...children) {
  const element = h('dialog', {onclose: () => element.remove()}, children);
  document.body.append(element);
  element.showModal();
  return element;
}

export function confirmed(question, detail, verb) {
  return new Promise(resolve => {
    const element = dialog(h('h2', {}, question), h('p', {}, detail), h('div.actions', {},
      button('Cancel', () => element.close()), button(verb, () => element.close('yes'), '.danger')));
    element.addEventListener('close', () => resolve(element.returnValue === 'yes'));
  });
}
