// Editing a set of points with the mouse and the keys, for the views whose picks are free to move in both directions.
import { ring } from "./marks.js";

/** @typedef {import("./plot.js").Pointer} Pointer */
/**
 * @template T
 * @typedef {object} Rules
 * @property {() => T[]} all In the order in which N goes through them.
 * @property {(point: T) => number[]} placeOf
 * @property {(point: T, x: number, y: number) => void} move
 * @property {(x: number, y: number) => T} add
 * @property {(point: T) => void} remove
 * @property {(point: T) => void} save
 * @property {() => void} [follow] Called as a point is dragged.
 * @property {(point: T) => void} [chose]
 */

/** @template T */
export class PointEditor {
  /** Where the chosen point is. The points themselves are replaced after each edit. @type {number[] | null} */
  #place = null;

  /** @param {import("./plot.js").Plot} plot @param {Rules<T>} rules */
  constructor(plot, rules) {
    this.plot = plot;
    this.rules = rules;
    const under = (/** @type {Pointer} */ at) => plot.nearest(at, rules.all(), rules.placeOf);
    plot.click = (at) => this.#save(rules.add(at.x, at.y));
    plot.remove = (at) => this.#remove(under(at));
    plot.grab = (from) => {
      const point = under(from);
      if (!point) return null;
      this.#choose(point);
      return { move: (to) => this.#move(point, to.x, to.y), drop: () => this.#save(point) };
    };
  }

  get chosen() {
    if (!this.#place) return undefined;
    const [x, y] = this.#place, at = { x, y, px: this.plot.x.pixel(x), py: this.plot.y.pixel(y), shift: false };
    return this.plot.nearest(at, this.rules.all(), this.rules.placeOf);
  }

  forget() {
    this.#place = null;
  }

  /** @param {CanvasRenderingContext2D} pen */
  paint(pen) {
    const { chosen } = this;
    if (chosen) ring(pen, this.plot, this.rules.placeOf(chosen));
  }

  /** N and P choose the next and the previous point; arrows move it. @param {KeyboardEvent} event */
  key({ key, shiftKey }) {
    const { chosen: point, plot: { x, y } } = this, all = this.rules.all(), step = shiftKey ? 10 : 1;
    const way = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, -step], ArrowDown: [0, step] }[key];
    if ((key === "n" || key === "p") && all.length > 0)
      this.#choose(all[point ? (all.indexOf(point) + (key === "n" ? 1 : all.length - 1)) % all.length : 0]);
    else if (point && way) {
      const [across, down] = this.rules.placeOf(point);
      this.#move(point, way[0] ? x.value(x.pixel(across) + way[0]) : across, way[1] ? y.value(y.pixel(down) + way[1]) : down);
      this.#save(point);
    } else if (key === "Delete" || key === "Backspace") this.#remove(point);
    else return false;
    return true;
  }

  /** @param {T} point */
  #choose(point) {
    this.#place = this.rules.placeOf(point);
    this.rules.chose?.(point);
    this.plot.draw();
  }

  /** @param {T} point @param {number} x @param {number} y */
  #move(point, x, y) {
    this.rules.move(point, x, y);
    this.#choose(point);
    this.rules.follow?.();
  }

  /** @param {T} point */
  #save(point) {
    this.#choose(point);
    this.rules.save(point);
  }

  /** @param {T | undefined} point */
  #remove(point) {
    if (!point) return;
    this.rules.remove(point);
    this.forget();
    this.rules.save(point);
  }
}

export const POINT_HELP = "Click to add a point, drag one to move it, and right-click to delete it. "
  + "N and P choose a point, arrows move it, and Delete removes it.";
