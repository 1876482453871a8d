// A canvas with axes, zoom and pan. A view says what to paint on it and what the mouse does.
import { Axis } from "./axis.js";
import { element } from "./dom.js";

/** @typedef {{x: number, y: number, px: number, py: number, shift: boolean}} Pointer In values and in pixels. */
/** @typedef {{move(at: Pointer): void, drop(at: Pointer): void}} Drag */

const LEFT = 64, TOP = 26, BOTTOM = 42, CLICK = 3;

export class Plot {
  x = new Axis();
  y = new Axis();
  title = "";
  /** Pixels to the right of the frame, for a colour bar or names. */
  margin = 16;
  /** The length of a step in x over that of one in y, if shapes must be true. @type {number | null} */
  aspect = null;
  /** @type {(pen: CanvasRenderingContext2D) => void} */
  paint = () => {};
  /** Paints outside the frame. @type {(pen: CanvasRenderingContext2D) => void} */
  decorate = () => {};
  /** What a press takes hold of; with nothing, dragging pans. @type {(at: Pointer) => Drag | null} */
  grab = () => null;
  /** @type {(at: Pointer) => void} */
  click = () => {};
  /** The right button. @type {(at: Pointer) => void} */
  remove = () => {};
  /** @type {(at: Pointer) => void} */
  hover = () => {};
  /** Called when other values come into sight. @type {() => void} */
  moved = () => {};

  #home = [0, 1, 0, 1];
  #isDue = false;
  /** @type {{first: Pointer, last: Pointer, drag: Drag | null, hasMoved: boolean} | null} */
  #press = null;

  /** @param {HTMLElement} parent @param {string} name */
  constructor(parent, name) {
    this.canvas = element("canvas", { tabIndex: 0, ariaLabel: name });
    this.box = parent.appendChild(element("div", { className: "plot" }, this.canvas));
    this.#listen();
    new ResizeObserver(() => this.canvas.isConnected && this.#measure() && this.refresh()).observe(this.box);
  }

  /** Sets what is in sight, and what Home goes back to. @param {number[]} limits Left, right, top and bottom. */
  frame(...limits) {
    this.#home = limits;
    this.reset();
  }

  reset() {
    const [left, right, top, bottom] = this.#home;
    this.x.span(left, right);
    this.y.span(top, bottom);
    this.#measure();
    if (this.aspect !== null) {
      const ratio = this.x.grain * this.aspect / this.y.grain, axis = ratio > 1 ? this.y : this.x;
      axis.zoom((axis.start + axis.end) / 2, ratio > 1 ? ratio : 1 / ratio);
    }
    this.refresh();
  }

  refresh() {
    this.#measure();
    this.moved();
    this.draw();
  }

  draw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#render();
    });
  }

  /** Pixels from the pointer to a point. @param {Pointer} at @param {number} x @param {number} y */
  gap(at, x, y) {
    return Math.hypot(this.x.pixel(x) - at.px, this.y.pixel(y) - at.py);
  }

  /**
   * The thing under the pointer, if any.
   * @template T @param {Pointer} at @param {T[]} things @param {(thing: T) => number[]} placeOf
   */
  nearest(at, things, placeOf) {
    let best, least = 9;
    for (const thing of things) {
      const [x, y] = placeOf(thing), gap = this.gap(at, x, y);
      if (gap < least) [best, least] = [thing, gap];
    }
    return best;
  }

  /** Fits the axes to the canvas, and says whether they have moved. */
  #measure() {
    const [right, bottom] = [this.x.end, this.y.end];
    [this.x.start, this.x.end] = [LEFT, Math.max(LEFT + 10, this.box.clientWidth - this.margin)];
    [this.y.start, this.y.end] = [TOP, Math.max(TOP + 10, this.box.clientHeight - BOTTOM)];
    this.canvas.dataset.axes = JSON.stringify([this.x, this.y]);
    return right !== this.x.end || bottom !== this.y.end;
  }

  #render() {
    const { canvas, x, y } = this, pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    [canvas.width, canvas.height] = [this.box.clientWidth * devicePixelRatio, this.box.clientHeight * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = getComputedStyle(canvas).font;
    pen.save();
    pen.beginPath();
    pen.rect(x.start, y.start, x.end - x.start, y.end - y.start);
    pen.clip();
    this.paint(pen);
    pen.restore();
    this.#drawAxes(pen);
    this.decorate(pen);
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawAxes(pen) {
    const { x, y } = this;
    Object.assign(pen, { fillStyle: "#1b1f24", strokeStyle: "#5b6470", textBaseline: "middle", textAlign: "right" });
    pen.strokeRect(x.start - 0.5, y.start - 0.5, x.end - x.start + 1, y.end - y.start + 1);
    for (const [pixel, text] of y.ticks(45)) {
      pen.fillRect(x.start - 5, Math.round(pixel), 4, 1);
      pen.fillText(text, x.start - 8, pixel);
    }
    pen.textAlign = "center";
    for (const [pixel, text] of x.ticks(70)) {
      pen.fillRect(Math.round(pixel), y.end + 1, 1, 4);
      pen.fillText(text, pixel, y.end + 14);
    }
    pen.fillText(x.label, (x.start + x.end) / 2, y.end + 32);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(y.label, -(y.start + y.end) / 2, 12);
    pen.restore();
    pen.textAlign = "left";
    pen.fillText(this.title, x.start, TOP / 2);
  }

  /** @param {MouseEvent} event @returns {Pointer} */
  #pointer(event) {
    const corner = this.canvas.getBoundingClientRect(), px = event.clientX - corner.left, py = event.clientY - corner.top;
    return { px, py, x: this.x.value(px), y: this.y.value(py), shift: event.shiftKey };
  }

  /** @param {Pointer} at */
  #holds(at) {
    return at.px >= this.x.start && at.px <= this.x.end && at.py >= this.y.start && at.py <= this.y.end;
  }

  #listen() {
    const { canvas } = this;
    canvas.onpointerdown = (event) => {
      const at = this.#pointer(event);
      if (event.button !== 0 || !this.#holds(at)) return;
      canvas.focus();
      canvas.setPointerCapture(event.pointerId);
      this.#press = { first: at, last: at, drag: this.grab(at), hasMoved: false };
      this.draw();
    };
    canvas.onpointermove = (event) => this.#follow(this.#pointer(event));
    canvas.onpointerup = (event) => {
      const press = this.#press;
      this.#press = null;
      if (press?.hasMoved) press.drag?.drop(this.#pointer(event));
      else if (press && !press.drag) this.click(press.first);
    };
    canvas.oncontextmenu = (event) => {
      event.preventDefault();
      this.remove(this.#pointer(event));
    };
    canvas.onkeydown = (event) => event.key === "Home" && this.reset();
    canvas.addEventListener("wheel", (event) => this.#zoom(event), { passive: false });
  }

  /** @param {Pointer} at */
  #follow(at) {
    const press = this.#press;
    if (this.#holds(at)) this.hover(at);
    if (!press || !(press.hasMoved ||= Math.hypot(at.px - press.first.px, at.py - press.first.py) > CLICK)) return;
    if (press.drag) {
      press.drag.move(at);
      this.draw();
    } else {
      this.x.pan(at.px - press.last.px);
      this.y.pan(at.py - press.last.py);
      this.refresh();
    }
    press.last = at;
  }

  /** Over an axis's labels the wheel zooms that axis alone. @param {WheelEvent} event */
  #zoom(event) {
    event.preventDefault();
    const at = this.#pointer(event), factor = Math.exp(Math.max(-100, Math.min(100, event.deltaY)) / 400);
    if (at.px >= this.x.start || this.aspect !== null) this.x.zoom(at.px, factor);
    if (at.py <= this.y.end || this.aspect !== null) this.y.zoom(at.py, factor);
    this.refresh();
  }
}
