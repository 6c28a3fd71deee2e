import * as THREE from "three";

/** @import { Frame, Scenario } from "./api.js" */

/** Room around the flock. In 3D the camera already leaves room for the corners of the box. */
const MARGIN = { flat: 1.1, deep: 0.8 };
/** Stragglers farther out than this many standard deviations are let go. */
const STRAY = 3;

/** Whether nothing keeps the flock near its box, which then only says where it starts. @param {Scenario} scenario */
export const roams = ({ world, walls }) => world.boundary === "open" && !(walls.margin > 0 && (walls.push || walls.turn));

/** Holds the world, and moves and shrinks it so that a roaming flock stays where the box was. The camera is the user's. */
export class Follower extends THREE.Group {
  #before = new THREE.Vector3();
  #now = new THREE.Vector3();
  #reach = { before: 1, now: 1 };
  #started = false;

  /** @param {number[]} centre @param {number[]} sides */
  constructor(centre, sides) {
    super();
    this.centre = centre;
    this.sides = sides;
  }

  /** @param {Frame} frame */
  aim(frame) {
    // A sample from around the view would pull the view after itself.
    if (frame.count === 0 || frame.in_region < frame.boids) return;
    this.#before.copy(this.#now);
    const margin = this.sides.length === 2 ? MARGIN.flat : MARGIN.deep;
    let needed = 1;
    for (const [axis, side] of this.sides.entries()) {
      const places = [...frame.values["xyz"[axis]]];
      const mean = places.reduce((sum, place) => sum + place) / places.length;
      const spread = Math.sqrt(places.reduce((sum, place) => sum + (place - mean) ** 2, 0) / places.length);
      const farthest = places.reduce((most, place) => Math.max(most, Math.abs(place - mean)), 0);
      this.#now.setComponent(axis, (mean - this.centre[axis]) / Math.max(...this.sides));
      needed = Math.max(needed, (2 * margin * Math.min(farthest, STRAY * spread)) / side);
    }

    // It widens quickly and closes in slowly, so that the picture does not throb.
    const { now } = this.#reach;
    this.#reach = this.#started
      ? { before: now, now: now + (needed - now) * (needed > now ? 0.2 : 0.01) }
      : { before: needed, now: needed };
    if (!this.#started) this.#before.copy(this.#now);
    this.#started = true;
  }

  /** @param {number} blend How far the boids are on their way to the newest frame. */
  glide(blend) {
    const reach = THREE.MathUtils.lerp(this.#reach.before, this.#reach.now, blend);
    this.scale.setScalar(1 / reach);
    this.position.lerpVectors(this.#before, this.#now, blend).divideScalar(-reach);
  }
}
