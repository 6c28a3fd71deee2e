import { sidesOf } from "./api.js";
import { wheel } from "./colours.js";
import { attempt, find, make, part, whole } from "./dom.js";

/** @import { Limits, Scenario } from "./api.js" */

const SIZES = [80, 500, 2000, 10_000, 100_000, 1_000_000, 10_000_000];
const STEPS = 20_000;

/** A pace at which a boid takes a few seconds to cross the world. @param {Scenario} scenario @param {number} boids */
function paceFor(scenario, boids) {
  const sides = sidesOf(scenario);
  const crossing = (Math.max(...sides) * (boids / scenario.boids) ** (1 / sides.length)) / (scenario.speed.max * scenario.dt);
  return [10, 20, 30].find((rate) => crossing / rate < 5) ?? 30;
}

/** An ornament, not a simulation: darts along a curling ribbon. */
export function drawSwirl() {
  const pen = Object.assign(find("swirl", HTMLCanvasElement), { width: 1280, height: 720 }).getContext("2d");
  const dart = new Path2D("M12 0-9 6.4-4.4 0-9-6.4z");
  /** @type {(along: number, across: number) => number[]} */
  const place = (along, across) => {
    const [angle, radius] = [3.9 + 7.6 * along, (500 - 400 * along) * (1 + 0.3 * across)];
    return [690 + 1.15 * radius * Math.cos(angle), 385 - 0.56 * radius * Math.sin(angle)];
  };
  for (let index = 1; pen && index < 520; index++) {
    const [along, across] = [(index / 520) ** 1.25, Math.sin(index * 2.4) * Math.cos(index * index)];
    const [[x, y], [nextX, nextY]] = [place(along, across), place(along + 0.001, across)];
    const [heading, size] = [Math.atan2(nextY - y, nextX - x), 0.45 + 0.55 * ((index * 0.618) % 1)];
    pen.setTransform(
      new DOMMatrix()
        .translate(x, y)
        .rotate((heading * 180) / Math.PI)
        .scale(size),
    );
    pen.globalAlpha = size * Math.min(1, 0.1 + 6 * along, 0.1 + 8 * (1 - along));
    pen.fillStyle = wheel(-heading);
    pen.fill(dart);
  }
}

/**
 * @param {{name: string, summary: string, scenario: Scenario}[]} presets
 * @param {typeof presets} examples
 * @param {Limits} limits
 * @param {(scenario: BodyInit, rate: number, options: Record<string, string>) => Promise<void>} launch
 */
export function offer(presets, examples, limits, launch) {
  const size = find("size", HTMLSelectElement);
  const file = find("file", HTMLInputElement);
  const sizes = SIZES.filter((boids) => boids <= limits.max_boids);
  size.replaceChildren(new Option("as in the preset", ""), ...sizes.map((boids) => new Option(whole(boids), String(boids))));

  // The seed stays text all the way, so that none of its digits is lost.
  const chosen = () =>
    Object.fromEntries(
      [
        ["boids", size.value],
        ["seed", find("seed", HTMLInputElement).value.trim()],
      ].filter(([, value]) => value),
    );
  file.onchange = attempt(async () => {
    const bytes = await file.files?.[0]?.arrayBuffer();
    file.value = "";
    if (bytes) await launch(bytes, 30, chosen());
  });
  const cards = [...presets, ...examples].map(({ name, summary, scenario }, index) => {
    const fly = () =>
      launch(JSON.stringify(scenario), paceFor(scenario, Number(size.value) || scenario.boids), {
        steps: String(STEPS),
        ...chosen(),
      });
    const facts = make("small", {}, `${whole(scenario.boids)} boids · ${sidesOf(scenario).length}D`);
    const card = make(
      "button",
      { type: "button", onclick: attempt(fly) },
      make("strong", {}, name),
      make("span", {}, summary),
      facts,
    );
    card.style.setProperty("--hue", String(215 + 47 * index));
    return card;
  });
  part("presets").replaceChildren(...cards.slice(0, presets.length));
  part("examples").replaceChildren(...cards.slice(presets.length));
  part("more").hidden = examples.length === 0;
}
