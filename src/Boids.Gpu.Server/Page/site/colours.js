import { LOOK_GLSL } from "./looks.js";

/** @import { Frame, Scenario } from "./api.js" */

const STOPS = [
  [0.36, 0.42, 1],
  [0.8, 0.4, 0.95],
  [1, 0.55, 0.45],
  [1, 0.95, 0.6],
];

/** @param {number[]} colour */
const css = (colour) => `rgb(${colour.map((channel) => Math.round(255 * channel))})`;

/** @param {number} angle */
export const wheel = (angle) => css([0, 2.094, 4.189].map((phase) => 0.66 + 0.34 * Math.cos(angle - phase)));

export const WHEEL_CSS = `linear-gradient(90deg, ${Array.from({ length: 13 }, (_, hour) => wheel((hour * Math.PI) / 6))})`;
export const RAMP_CSS = `linear-gradient(90deg, ${STOPS.map(css)})`;

/** The same colours for the shaders. A top of 0 means by heading, where a climb or a dive pales the hue; -1 by traits. */
export const COLOUR_GLSL = `${LOOK_GLSL}
  uniform float top;
  vec3 colourOf(vec3 heading, float value) {
    if (top < 0.0) return lookColour(value);
    if (top == 0.0) return 0.66 + 0.34 * length(heading.xy) * cos(atan(heading.y, heading.x + 1e-9) - vec3(0.0, 2.094, 4.189));
    float along = 3.0 * value / top;
    vec3 colour = vec3(${STOPS[0]});
    ${STOPS.slice(1)
      .map((stop, index) => `colour = mix(colour, vec3(${stop}), clamp(along - ${index}.0, 0.0, 1.0));`)
      .join("\n")}
    return colour;
  }`;

/**
 * What each choice of the Colour menu shows: a number for each boid, and the number at the top of the ramp.
 * @type {Record<string, {value: (frame: Frame, row: number) => number, top: (frame: Frame, scenario: Scenario) => number}>}
 */
export const COLOURINGS = {
  heading: { value: () => 0, top: () => 0 },
  speed: {
    value: ({ values: { vx, vy, vz } }, row) => Math.hypot(vx[row], vy[row], vz?.[row] ?? 0),
    top: (_, scenario) => scenario.speed.max,
  },
  neighbors: {
    value: ({ values }, row) => values.neighbors?.[row] ?? 0,
    // Rounded up to a power of two, so that the scale seldom moves.
    top: ({ values }) =>
      2 ** Math.ceil(Math.log2([...(values.neighbors ?? [])].reduce((most, count) => Math.max(most, count), 4))),
  },
};
