import { byId, element } from './dom.js';
import { showTemplates } from './templates.js';
import { Trend } from './trend.js';
import { counted } from './words.js';

/** The templates, the trends and the pipeline of the open bed. */
export class SidePanel {
  #trends = [new Trend(byId('rate-trend'), '#4fe08c', 40), new Trend(byId('qtc-trend'), '#c9b3ff', 100)];
  #described = '';

  clear() {
    this.#described = '';
    byId('templates').replaceChildren();
    byId('pipeline').replaceChildren();
    byId('uncalibrated').hidden = true;
    this.#trends.forEach((trend) => trend.show(0, 1, []));
  }

  show(recording) {
    const { trend, trendStepSeconds } = recording;
    showTemplates(byId('templates'), recording);
    this.#trends.forEach((plot, i) => plot.show(trend.first, trendStepSeconds, trend.values[i]));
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
