// Counts or sums of the items that a list would show, by a field or over time.
import {asText, call} from './api.js';
import {fieldsOf} from './catalog.js';
import {groupChart, timeChart} from './chart.js';
import {failure, h} from './dom.js';
import {filterBar} from './filters.js';
import {heading} from './places.js';
import {searchBox, selectors} from './search.js';

const MOST_GROUPS = 30;
const MOST_PERIODS = 400;
const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** Turns the label of each kind of period into a number that is one greater for the next period. */
const POSITIONS = {
  year: label => Number(label),
  month: label => 12 * Number(label.slice(0, -3)) + Number(label.slice(-2)),
  // January 4 is always in the first week, and the days since 1970 are counted from a Thursday.
  week: label => Math.floor((Date.parse(`${label.slice(0, -4)}-01-04`) / DAY + 3) / 7) + Number(label.slice(-2)),
  day: label => Date.parse(label) / DAY,
  hour: label => Date.parse(`${label}:00Z`) / HOUR,
};

/** Returns {path, field, repeats} for each scalar that an aggregate can name, at any depth. */
function aggregatable(fields, prefix = '', inArray = false) {
  return fields.filter(field => !field.hidden && !/[,:()]/.test(field.name)).flatMap(field => {
    const leaf = field.items ?? field;
    const repeats = inArray || leaf !== field;
    if (leaf.kind === 'object') {
      return aggregatable(leaf.fields, `${prefix}${field.name}.`, repeats);
    }
    const allowed = field.filterable || leaf.filterable || field.sortable;
    return allowed && !['json', 'array'].includes(leaf.kind) ? [{path: prefix + field.name, field: leaf, repeats}] : [];
  });
}

function periodsOf({field, repeats}) {
  const all = Object.keys(POSITIONS);
  return repeats ? [] : field.kind === 'time' ? all : field.schema.format === 'date' ? all.filter(period => period !== 'hour') : [];
}

const isAmount = ({path, field, repeats}) => !repeats && path !== 'id' && (['integer', 'number'].includes(field.kind) || field.isDecimal);

/** Reads the address. What it leaves open, or names wrongly, gets a default that the controls then show. */
function choiceIn(query, choices) {
  const group = choices.find(({path}) => path === query.get('by'))
    ?? choices.find(({field}) => ['enum', 'boolean'].includes(field.kind))
    ?? choices.find(choice => periodsOf(choice).length > 0)
    ?? choices.find(({path}) => path !== 'id')
    ?? choices[0];
  const periods = periodsOf(group);
  return {
    group,
    period: [query.get('period'), 'month'].find(period => periods.includes(period)),
    sum: choices.filter(isAmount).find(({path}) => path === query.get('sum'))?.path,
  };
}

function controls(choices, {group, period, sum}, apply) {
  const select = (label, name, chosen, options) => [
    h('label', {for: `summary-${name}`}, label),
    h('select', {id: `summary-${name}`, onchange: event => apply({[name]: event.target.value})},
      options.map(([value, text = value]) => h('option', {value, selected: value === chosen}, text)))];
  return h('div.choices', {role: 'group', 'aria-label': 'What to chart'},
    select('Show', 'sum', sum ?? '', [['', 'count'], ...choices.filter(isAmount).map(({path}) => [path, `sum of ${path}`])]),
    select('by', 'by', group.path, choices.map(({path}) => [path])),
    period && select('per', 'period', period, periodsOf(group).map(each => [each])));
}

/** Returns the largest groups or the latest periods, and whether there are more. */
async function loadRows(place, {group, period, sum}, zone) {
  const most = period ? MOST_PERIODS : MOST_GROUPS;
  const asked = new URLSearchParams([
    ...selectors(place),
    ['by', `group:${period ? `${period}(${group.path})` : group.path}`],
    ['values', `value:${sum ? `sum(${sum})` : 'count'}`],
    ['sort', period ? '-group' : '-value'],
    ['limit', most + 1],
    ...period ? [['zone', zone]] : [],
  ]);
  const {data} = await call('GET', `${place.api}/_aggregate?${asked}`, {rows: true});
  const rows = data.slice(0, most);
  return {rows: period ? rows.toReversed() : rows, isCut: data.length > most};
}

/** Formatting a number from its text keeps every digit, as long as the format has room for them. */
function formatted(value) {
  const text = asText(value);
  const digits = /^-?\d{1,100}(?:\.(\d{1,20}))?$/.exec(text);
  return digits ? new Intl.NumberFormat(undefined, {minimumFractionDigits: digits[1]?.length ?? 0, maximumFractionDigits: 20}).format(text) : text;
}

function figures({group, period, sum}, {rows, isCut}, zone) {
  if (rows.length === 0) {
    return h('p.empty', {}, 'No item matches.');
  }
  const measure = sum ? `Sum of ${sum}` : 'Count';
  const title = `${measure} by ${period ? `${period} of ` : ''}${group.path}`;
  const bars = rows.map(row => ({
    label: row.group === null ? '(no value)' : asText(row.group) || '(empty text)',
    value: Number(asText(row.value)),
    text: formatted(row.value),
    position: period && row.group !== null ? POSITIONS[period](row.group) : NaN,
  }));
  const notes = [
    isCut && `These are the ${rows.length} ${period ? 'latest periods' : 'largest groups'}. A filter shows others.`,
    group.repeats && `An item counts once for each of its values in ${group.path}.`,
    period && group.field.kind === 'time' && `Times are in ${zone}.`,
  ].filter(Boolean);
  const table = h('table', {},
    h('thead', {}, h('tr', {}, h('th', {scope: 'col'}, period ?? group.path), h('th', {scope: 'col'}, measure))),
    h('tbody', {}, bars.map(bar => h('tr', {}, h('th', {scope: 'row', title: bar.label}, bar.label), h('td', {}, bar.text)))));
  return [
    h('div.figures', {},
      period ? timeChart(title, bars.filter(bar => Number.isFinite(bar.position))) : groupChart(title, bars),
      h('div.numbers', {role: 'region', 'aria-label': title, tabindex: 0}, table)),
    notes.length > 0 && h('footer', {}, notes.join(' '))];
}

export const summaryButton = place =>
  place.resource.can.aggregate && h('a.button', {id: 'other-view', href: `${place.link}?${new URLSearchParams([['view', 'summary'], ...selectors(place)])}`}, 'Summary');

export async function summaryView(place) {
  const {resource, query} = place;
  const fields = await fieldsOf(resource);
  const top = heading(place.crumbs.slice(0, -1), resource.name,
    h('a.button', {id: 'other-view', href: `${place.link}?${new URLSearchParams(selectors(place))}`}, 'List'));
  const choices = aggregatable(fields);
  if (choices.length === 0) {
    return [top, h('p.empty', {}, 'A summary needs a field that is filterable or sortable.')];
  }
  const choice = choiceIn(query, choices);
  const apply = ({by = choice.group.path, period = choice.period, sum = choice.sum, ...changes}) => {
    const own = Object.entries({view: 'summary', by, period, sum}).filter(([, value]) => value);
    location.hash = `${place.link}?${new URLSearchParams([...own, ...selectors(place, changes)])}`;
  };
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  let content;
  try {
    content = figures(choice, await loadRows(place, choice, zone), zone);
  } catch (error) {
    if (error.status === 401) {
      throw Object.assign(error, {top});
    }
    content = failure(error);
  }
  return [
    top, searchBox(place, q => apply({q})), filterBar(fields, query.getAll('filter'), filters => apply({filters})),
    h('section.card.summary', {}, controls(choices, choice, apply), content)];
}
