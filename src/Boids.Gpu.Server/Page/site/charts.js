import uPlot from "uplot";
import { brief, make } from "./dom.js";

const CHARTS = [
  { metric: "catches", label: "Catches", colour: "#ff8a65", counts: true, optional: true },
  { metric: "alarmed_share", label: "Alarmed share", colour: "#ff7e8a", top: 1, optional: true },
  { metric: "mean_energy", label: "Mean energy", colour: "#4fd6be", top: 1, optional: true },
  { metric: "flock_count", label: "Flocks", colour: "#8fa8ff", counts: true, optional: true },
  { metric: "largest_flock_share", label: "Largest flock", colour: "#b5e062", top: 1, optional: true },
  { metric: "order", label: "Order", colour: "#5fd9f0", top: 1 },
  { metric: "mean_speed", label: "Mean speed", colour: "#f5c56b" },
  { metric: "mean_neighbors", label: "Mean neighbours", colour: "#f48fd0" },
];
const MOST_POINTS = 2000;
const REDRAW_MS = 120;
const WHOLE_STEPS = Array.from({ length: 48 }, (_, at) => [1, 2, 5][at % 3] * 10 ** Math.floor(at / 3));
const AXIS = {
  stroke: "#97a3bf",
  font: "10px system-ui, sans-serif",
  grid: { stroke: "#1d263d", width: 1 },
  ticks: { show: false },
  gap: 3,
};

/** The metrics over time. */
export class Charts {
  /** @type {Record<string, number>[]} */
  #rows = [];
  #due = false;

  /** @param {HTMLElement} home */
  constructor(home) {
    this.charts = CHARTS.map(({ metric, label, colour, top, counts, optional }, index) => {
      const value = make("b", { id: metric });
      const figure = home.appendChild(make("figure", {}, make("figcaption", {}, label, value)));
      const last = index === CHARTS.length - 1;
      value.style.color = colour;
      /** @type {uPlot.Options} */
      const options = {
        width: 300,
        height: last ? 78 : 62,
        padding: [6, 10, last ? 0 : 6, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: { x: { time: false }, y: { range: (_, __, most) => [0, top ?? (most * 1.1 || 1)] } },
        axes: [
          { ...AXIS, show: last, size: 22, incrs: WHOLE_STEPS },
          { ...AXIS, size: 32, space: 18, ...(counts ? { incrs: WHOLE_STEPS } : {}) },
        ],
        series: [{}, { stroke: colour, fill: `${colour}20`, width: 1.5, points: { show: false } }],
      };
      return { metric, optional, value, figure, plot: new uPlot(options, [[], []], figure) };
    });
    new ResizeObserver(() => {
      for (const { plot, figure } of this.charts) plot.setSize({ width: figure.clientWidth || 300, height: plot.height });
    }).observe(home);
  }

  /** @param {Record<string, number[]>} columns */
  replace(columns) {
    this.#rows = (columns.step ?? []).map((_, row) =>
      Object.fromEntries(Object.keys(columns).map((name) => [name, columns[name][row]])),
    );
    this.#redraw();
  }

  /** @param {Record<string, number>} metrics */
  add(metrics) {
    // After a crash a run goes back to its checkpoint.
    while ((this.#rows.at(-1)?.step ?? -1) >= metrics.step) this.#rows.pop();
    if (this.#rows.length >= MOST_POINTS) {
      const bucket = (/** @type {number} */ row) => Math.floor((this.#rows[row].step * MOST_POINTS) / 2 / metrics.step);
      this.#rows = this.#rows.filter((_, row) => row === 0 || bucket(row) !== bucket(row - 1));
    }
    this.#rows.push(metrics);
    if (!this.#due) setTimeout(() => this.#redraw(), REDRAW_MS);
    this.#due = true;
  }

  #redraw() {
    this.#due = false;
    for (const { metric, optional, value, figure, plot } of this.charts) {
      const newest = this.#rows.at(-1)?.[metric];
      figure.hidden = optional === true && newest == null;
      if (figure.hidden) continue;
      value.textContent = newest == null ? "" : brief(newest);
      plot.setData([this.#rows.map((row) => row.step), this.#rows.map((row) => row[metric])]);
    }
  }
}
