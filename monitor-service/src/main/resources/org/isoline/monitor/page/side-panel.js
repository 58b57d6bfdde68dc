import { byId, element } from './dom.js';
import { showTemplates } from './templates.js';
import { Trend } from './trend.js';
import { counted } from './words.js';

/** The templates, the trends and the pipeline of the open bed. */
export class SidePanel {
  #trends = [
    new Trend(byId('rate-trend'), '#4fe08c', 40),
    new Trend(byId('qtc-trend'), '#c9b3ff', 100),
    new Trend(byId('st-trend'), '#5fc4f5', 200)];
  #described = '';
  #startedAt = null;

  /** goTo gets the recording and the seconds where a trend was clicked. */
  constructor(goTo) {
    this.#trends.forEach((trend) => trend.onClick((seconds) => this.#startedAt && goTo(this.#startedAt, seconds)));
  }

  clear() {
    this.#startedAt = null;
    this.#described = '';
    byId('templates').replaceChildren();
    byId('pipeline').replaceChildren();
    byId('uncalibrated').hidden = true;
    this.#trends.forEach((trend) => trend.show(0, 1, []));
  }

  show(recording) {
    const { trend, trendStepSeconds } = recording;
    this.#startedAt = recording.startedAt;
    showTemplates(byId('templates'), recording);
    const [rates, qtcs, ...levels] = trend.values;
    const lead = levels.reduce((best, row, i) => (spread(row) > spread(levels[best]) ? i : best), 0);
    [rates, qtcs, levels[lead] ?? []].forEach((row, i) => this.#trends[i].show(trend.first, trendStepSeconds, row));
    byId('st-lead').textContent = `µV, in ${recording.leads[lead]}`;
    byId('uncalibrated').hidden = recording.calibrated;
    // Written only once, so that it can be selected and copied.
    const rows = describe(recording);
    if (JSON.stringify(rows) !== this.#described) {
      this.#described = JSON.stringify(rows);
      byId('pipeline').replaceChildren(...rows.flatMap(([name, value, parameters = '']) =>
        [element('dt', '', name), element('dd', '', `${value} `, element('small', '', parameters))]));
    }
  }
}

/** The ST trend is that of the lead in which it has moved the most. */
function spread(row) {
  const known = row.filter((value) => value !== null);
  return known.length ? Math.max(...known) - Math.min(...known) : -1;
}

function describe({ rateHz, leads, startedAt, pipeline, filterDelaySeconds }) {
  const steps = Object.entries(pipeline).map(([step, setting]) => {
    const [method, ...parameters] = setting.split(':');
    return [step, method, parameters.join(':').replaceAll(',', ', ')];
  });
  return [
    ['delay', filterDelaySeconds === null ? 'unknown' : `${filterDelaySeconds.toFixed(2)} s`, 'from raw to filtered'],
    ['input', `${counted(leads.length, 'lead')} at ${rateHz} Hz`],
    ['started', new Date(startedAt).toLocaleString()],
    ...steps,
  ];
}
