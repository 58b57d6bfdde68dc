import { font } from './dom.js';
import UPlot from './uplot.js';
import { elapsed } from './words.js';

const SHORTEST_SECONDS = 120;
const AXIS = { stroke: '#93a3b5', font: font(10.5), grid: { stroke: '#202b39', width: 1 }, ticks: { show: false }, gap: 3 };

/** One figure over the time of the recording. Where it was unknown, the line has a gap. */
export class Trend {
  #root;
  #plot;

  /** The axis spans at least leastSpan, so that a steady figure looks steady. */
  constructor(root, colour, leastSpan) {
    this.#root = root;
    const padded = (low, high) => {
      const pad = Math.max((leastSpan - (high - low)) / 2, 0.1 * (high - low));
      return [low - pad, high + pad];
    };
    this.#plot = new UPlot({
      width: 300,
      height: 98,
      padding: [6, 12, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: (_, from, to) => [from ?? 0, Math.max(to ?? 0, (from ?? 0) + SHORTEST_SECONDS)] },
        y: { range: (_, low, high) => (low === null ? [null, null] : padded(low, high)) },
      },
      axes: [
        { ...AXIS, size: 22, incrs: [30, 60, 120, 300, 600, 1200, 1800], values: (_, ticks) => ticks.map(elapsed) },
        { ...AXIS, size: 36, space: 18, incrs: [10, 20, 50, 100, 200, 500] },
      ],
      series: [{}, { stroke: colour, width: 1.6, points: { show: false } }],
    }, [[], []], root);
  }

  onClick(listener) {
    const { over } = this.#plot;
    over.title = 'Click to look back at this time';
    over.addEventListener('click', (event) => listener(this.#plot.posToVal(event.offsetX, 'x')));
  }

  show(first, stepSeconds, values) {
    const known = values.filter((value) => value !== null);
    this.#root.role = 'img';
    this.#root.ariaLabel = known.length ? `Trend, from ${Math.min(...known)} to ${Math.max(...known)}` : 'No trend yet';
    this.#plot.setSize({ width: this.#root.clientWidth, height: this.#root.clientHeight });
    this.#plot.setData([values.map((_, i) => (first + i + 1) * stepSeconds), values]);
  }
}
