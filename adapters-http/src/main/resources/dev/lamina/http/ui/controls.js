// A form's controls. Each is {node, read(path)}; read gives undefined for absent. One that was not touched gives back
// exactly the value that it was made with.
import {asText, parse} from './api.js';
import {button, fill, h} from './dom.js';
import {picker} from './picker.js';

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
let serial = 0;

/** What a person's text stands for in a field. Text that does not fit is sent as it is, for the server to refuse. */
export function typed(field, text) {
  if (field.kind === 'time') {
    return Number.isNaN(Date.parse(text)) ? text : new Date(text).toISOString();
  }
  if (field.type === 'boolean') {
    return text === 'true';
  }
  return ['integer', 'number'].includes(field.type) && NUMBER.test(text.trim()) ? JSON.rawJSON(text.trim()) : text;
}

function localTime(instant) {
  const time = new Date(instant);
  return new Date(time - time.getTimezoneOffset() * 60000).toISOString().slice(0, 19);
}

function input(field, value) {
  const text = value == null ? '' : field.kind === 'json' ? JSON.stringify(value, null, 2) : field.kind === 'time' ? localTime(value) : asText(value);
  const listed = field.kind === 'boolean' ? ['true', 'false'] : field.schema.enum?.filter(each => each !== null).map(asText);
  const isLong = field.kind === 'json' || /[\r\n]/.test(text) || text.length > 200 || (field.kind === 'string' && field.schema.maxLength > 500);
  const type = field.kind === 'time' ? 'datetime-local' : field.hidden ? 'password' : field.schema.format === 'date' ? 'date' : 'text';
  const element = listed ? h('select', {}, [...new Set(['', ...listed, text])].map(each => h('option', {value: each}, each)))
    : isLong ? h(field.kind === 'json' ? 'textarea.code' : 'textarea', {rows: 5, spellcheck: String(field.kind !== 'json')})
    : h('input', {type, step: field.kind === 'time' && 1, autocomplete: field.hidden ? 'new-password' : 'off'});
  element.value = text;
  return element;
}

function scalar(field, value, locked, id) {
  const element = Object.assign(input(field, value), {id, disabled: locked});
  const first = element.value;
  element.setAttribute('aria-label', field.name);
  return {
    node: h('div.control', {}, element, field.target && !field.target.parent && picker(element, field, value)),
    read(path) {
      if (element.value === first) {
        return value;
      }
      if (element.value === '') {
        return field.nullable ? null : undefined;
      }
      try {
        return field.kind === 'json' ? parse(element.value) : typed(field, element.value);
      } catch {
        throw Object.assign(new Error('Document contains error(s)'), {issues: {[path]: ['not valid JSON']}});
      }
    },
  };
}

function array(field, value, locked) {
  const rows = [];
  const list = h('div.elements');
  let touched = false;
  const add = element => {
    const row = slot(field.items, element, locked, false);
    const remove = () => {
      rows.splice(rows.indexOf(row), 1);
      line.remove();
      touched = true;
    };
    const line = h('div.element', {}, row.node, !locked && Object.assign(button('×', remove, '.quiet'), {ariaLabel: `Remove from ${field.name}`}));
    rows.push(row);
    list.append(line);
    return line;
  };
  value?.forEach(add);
  return {
    node: h('div', {}, list, !locked && button('+ Add', () => add().querySelector('input, select, textarea')?.focus(), '.quiet')),
    read(path) {
      const elements = [];
      for (const row of rows) {
        const element = row.read(`${path}.${elements.length}`);
        if (element !== undefined) {
          elements.push(element);
        }
      }
      return elements.length === 0 && !touched ? value : elements;
    },
  };
}

/** The fields of an object. Members that the form does not show are kept. */
export function members(fields, value, locked, isLocked = field => field.readOnly) {
  const own = name => value && Object.hasOwn(value, name) ? value[name] : undefined;
  const slots = fields.filter(field => !isLocked(field) || own(field.name) !== undefined)
    .map(field => [field.name, slot(field, own(field.name), locked || isLocked(field), true)]);
  return {
    node: h('div.members', {}, slots.map(([, each]) => each.node)),
    read(path) {
      const read = slots.map(([name, each]) => [name, each.read(path ? `${path}.${name}` : name)]);
      const entries = [...new Map([...Object.entries(value ?? {}), ...read])].filter(([, member]) => member !== undefined);
      return entries.length === 0 && value == null ? value : Object.fromEntries(entries);
    },
  };
}

/** A control with its label, and a place for its issues. Reading it marks that with the path that the server will name. */
function slot(field, value, locked, labelled) {
  const id = `field-${++serial}`;
  const isObject = value == null || (typeof value === 'object' && !Array.isArray(value));
  const control = field.kind === 'array' && (value == null || Array.isArray(value)) ? array(field, value, locked)
    : field.kind === 'object' && isObject ? members(field.fields, value, locked)
    : scalar(['array', 'object'].includes(field.kind) ? {...field, kind: 'json'} : field, value, locked, id);
  const fallback = field.schema.default;
  const hints = [field.schema.description, field.hidden && 'Never shown. Left empty, it stays as it is.',
    value === undefined && fallback !== undefined && `By default ${asText(fallback)}.`].filter(Boolean);
  const node = h('div.field', {'data-name': labelled && field.name},
    labelled && h('label', {for: id}, field.name, field.required && h('span.required', {title: 'required'}, ' *')),
    h('div.value', {}, control.node, labelled && hints.length > 0 && h('p.hint', {}, hints.join(' ')), h('p.issue', {role: 'alert'})));
  return {node, read(path) {
    node.dataset.path = path;
    const read = control.read(path);
    if (read === undefined && !labelled) {
      delete node.dataset.path;
    }
    return read;
  }};
}

/** Shows each issue at its field, or at the nearest one around it. Gives back those that have none. */
export function placeIssues(form, issues) {
  const slots = new Map([...form.querySelectorAll('.field[data-path]')].map(node => [node.dataset.path, node]));
  form.querySelectorAll('.field').forEach(node => node.classList.remove('invalid'));
  form.querySelectorAll('.issue').forEach(node => fill(node));
  return Object.fromEntries(Object.entries(issues).filter(([path, messages]) => {
    const keys = path.split('.');
    const depth = keys.findLastIndex((key, at) => slots.has(keys.slice(0, at + 1).join('.'))) + 1;
    const node = slots.get(keys.slice(0, depth).join('.'));
    const rest = keys.slice(depth).join('.');
    node?.classList.add('invalid');
    node?.querySelector(':scope > .value > .issue').append(`${rest}${rest && ': '}${messages.join('; ')} `);
    return !node;
  }));
}
