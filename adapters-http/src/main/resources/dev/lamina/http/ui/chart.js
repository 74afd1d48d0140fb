// Draws bar charts. A bar is {label, value, text}, where the text is the exact value as the table shows it.

const WIDTH = 640;
const LONGEST_LABEL = 22;
const brief = new Intl.NumberFormat(undefined, {notation: 'compact', maximumSignificantDigits: 3});

/** Strings become text nodes here too. */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children.flat(Infinity));
  return element;
}

/** Returns round values that include 0 and span all bars, and a function that places a value between two coordinates. */
function axis(bars, from, to) {
  const values = bars.map(bar => bar.value);
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = Math.max(most / 4 - least / 4, values.every(Number.isInteger) ? 1 : 1e-9);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const first = Math.floor(least / step);
  const steps = Math.max(1, Math.ceil(most / step) - first);
  return {
    ticks: Array.from({length: steps + 1}, (_, at) => (first + at) * step),
    place: value => from + (to - from) * (value / step - first) / steps,
  };
}

/** A sum may be too large for a double. The table still has it. */
const drawable = bars => bars.filter(bar => Math.abs(bar.value) < 1e300);

const rectangle = (bar, box) => svg('rect', box, svg('title', {}, `${bar.label}: ${bar.text}`));

const frame = (title, height, ...parts) =>
  svg('svg', {class: 'chart', viewBox: `0 0 ${WIDTH} ${height}`, role: 'img', 'aria-label': `${title}. The table has the numbers.`}, parts);

function shortened(label) {
  const letters = [...label];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join('')}…` : label;
}

/** Draws one horizontal bar for each group. */
export function groupChart(title, all) {
  const bars = drawable(all);
  const [left, top, row] = [170, 26, 28];
  const bottom = top + bars.length * row;
  const {ticks, place} = axis(bars, left, WIDTH - 24);
  return frame(title, bottom + 4,
    ticks.map(tick => [
      svg('line', {x1: place(tick), x2: place(tick), y1: top - 4, y2: bottom}),
      svg('text', {x: place(tick), y: top - 12, 'text-anchor': 'middle'}, brief.format(tick))]),
    bars.map((bar, at) => [
      svg('text', {x: left - 10, y: top + at * row + 18, 'text-anchor': 'end'}, shortened(bar.label)),
      rectangle(bar, {x: Math.min(place(0), place(bar.value)), y: top + at * row + 4, width: Math.abs(place(bar.value) - place(0)), height: row - 8})]));
}

/** Draws columns in the order of time. Each bar also has the `position` of its period, so that a period without items leaves a gap. */
export function timeChart(title, all) {
  const bars = drawable(all);
  const [left, right, top, bottom, labelWidth] = [52, WIDTH - 44, 14, 280, 100];
  const {ticks, place} = axis(bars, bottom, top);
  const slot = (right - left) / (bars.at(-1)?.position - bars[0]?.position + 1);
  const width = Math.max(1, Math.min(slot * 0.8, 64));
  const middle = bar => left + (bar.position - bars[0].position + 0.5) * slot;
  const labelled = [];
  for (const bar of bars) {
    if (labelled.length === 0 || middle(bar) - middle(labelled.at(-1)) >= labelWidth) {
      labelled.push(bar);
    }
  }
  return frame(title, bottom + 28,
    ticks.map(tick => [
      svg('line', {x1: left, x2: right, y1: place(tick), y2: place(tick)}),
      svg('text', {x: left - 8, y: place(tick) + 4, 'text-anchor': 'end'}, brief.format(tick))]),
    bars.map(bar => rectangle(bar, {x: middle(bar) - width / 2, y: Math.min(place(0), place(bar.value)), width, height: Math.abs(place(bar.value) - place(0))})),
    labelled.map(bar => svg('text', {x: middle(bar), y: bottom + 20, 'text-anchor': 'middle'}, bar.label)));
}
