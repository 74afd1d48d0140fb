// The bar that builds filters. Each is one parameter in the filter language, and the server ands them.
import {button, fill, h} from './dom.js';
import {typed} from './controls.js';

const ORDER = [['is at least', '$gte'], ['is at most', '$lte'], ['is above', '$gt'], ['is below', '$lt']];
const ANY = [['is', '$eq'], ['is not', '$ne']];
const EXPRESSION = '$expression';

/** [path, field] for each scalar that may be filtered on, at any depth. */
function filterable(fields, prefix = '', inherited = false) {
  return fields.filter(field => !field.hidden).flatMap(field => {
    const leaf = field.items ?? field;
    const allowed = inherited || field.filterable || leaf.filterable;
    return leaf.kind === 'object' ? filterable(leaf.fields, `${prefix}${field.name}.`)
      : allowed && !['json', 'array'].includes(leaf.kind) ? [[prefix + field.name, leaf]] : [];
  });
}

function operators(field) {
  const own = field.isDecimal ? [...ANY, ...ORDER] : field.kind === 'string' ? [['contains', '$regex'], ...ANY] : ['integer', 'number', 'time'].includes(field.kind) ? [...ANY, ...ORDER] : ANY;
  return [...own, ['is empty', '$empty']];
}

function clause(path, field, operator, text) {
  const condition = operator === '$empty' ? {$eq: null}
    : {[operator]: operator === '$regex' ? `(?i)${text.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&')}` : typed(field, text)};
  return JSON.stringify({[path]: condition});
}

/** A clause of ours in words; any other filter as it is. */
function described(filter) {
  const [, path, operator, operand] = /^\{"([^"]+)":\{"(\$\w+)":("(?:[^"\\]|\\.)*"|[^"{}[\],]+)}}$/.exec(filter) ?? [];
  if (operator === '$regex' && operand.startsWith('"(?i)')) {
    return `${path} contains "${operand.slice(5).replace(/\\\\(\\\\|.)/g, '$1')}`;
  }
  const words = [...ANY, ...ORDER].find(([, name]) => name === operator)?.[0];
  return words ? `${path} ${words} ${operand === 'null' ? 'empty' : operand}` : filter;
}

export function filterBar(fields, filters, apply) {
  const choices = new Map(filterable(fields));
  const option = (value, text = value) => h('option', {value}, text);
  const path = h('select', {'aria-label': 'Field', onchange: update}, [...choices.keys()].map(key => option(key)), option(EXPRESSION, 'expression…'));
  const operator = h('select', {'aria-label': 'Operator'});
  const operand = h('span.operand');

  function update() {
    const field = choices.get(path.value);
    const listed = field?.kind === 'boolean' ? [true, false] : field?.schema.enum?.filter(value => value !== null);
    operator.hidden = !field;
    fill(operator, field && operators(field).map(([text, value]) => option(value, text)));
    fill(operand, listed ? h('select', {'aria-label': 'Value'}, listed.map(value => option(String(value))))
      : h('input', {'aria-label': 'Value', type: field?.kind === 'time' ? 'datetime-local' : 'text', placeholder: field ? 'Value' : '{age: {$gte: 18}}'}));
  }

  function add(event) {
    event.preventDefault();
    const text = operand.firstChild.value;
    if (text || operator.value === '$empty') {
      apply([...filters, path.value === EXPRESSION ? text : clause(path.value, choices.get(path.value), operator.value, text)]);
    }
  }

  path.value = [...choices].find(([key, field]) => key !== 'id' && field.kind === 'string')?.[0] ?? path.value;
  update();
  return h('form.filters', {onsubmit: add, role: 'search'},
    choices.size > 0 && [path, operator, operand, h('button', {}, 'Filter')],
    filters.map((filter, at) => h('span.chip', {}, described(filter),
      Object.assign(button('×', () => apply(filters.toSpliced(at, 1))), {ariaLabel: 'Remove this filter'}))));
}
