// Traces as wiggles or as an image. Only those in sight are fetched; until they come, the last picture is moved and stretched.
import { bytesOf, coalesced } from "./api.js";
import { element } from "./dom.js";

/** @typedef {{positions: number[], distances: number[] | null, start: number, end: number, interval: number}} Layout */
/** @typedef {{traces: number[], rows: number, clip: number, samples: string}} Window */
/** @typedef {{left: number, right: number, top: number, bottom: number}} Bounds */

/** The part of the plot's size that is fetched beyond each side, so that a pan shows no blank edge. */
const SPARE = 0.15;
/** Pixels for each wiggle: the least, and enough to be worth choosing. */
const NARROWEST = 3, CLEAR = 3.5;

export class TraceLayer {
  /** @type {Layout} */
  layout = { positions: [], distances: null, start: 0, end: 1, interval: 1 };
  spacing = 1;
  /** The traces from left to right. @type {number[]} */
  order = [];
  /** More values for each request. @type {() => object} */
  extra = () => ({});
  /** @type {(trace: number) => string} */
  inkOf = () => "#222";
  /** @type {{picture: HTMLCanvasElement, bounds: Bounds} | null} */
  #drawn = null;

  /** @param {import("./plot.js").Plot} plot @param {import("./main.js").Bench} bench */
  constructor(plot, bench) {
    const { tools } = bench;
    this.plot = plot;
    this.bench = bench;
    this.update = coalesced(() => this.#fetch());
    this.style = tools.choice("Draw", { auto: "as fits", wiggle: "wiggles", image: "image" }, this.update);
    const scales = { sight: "peak in sight", trace: "trace peak", agc: "AGC", common: "common" };
    this.scale = tools.choice("Scale", scales, this.update);
    this.gain = tools.slider("Gain", -1, 3, 0.05, this.update);
    this.gain.value = "0.25";
    this.low = tools.number("Filter (Hz)", this.update);
    this.high = tools.number("to", this.update);
    plot.moved = this.update;
  }

  /** The scale and filter, which snapping uses too. */
  get filter() {
    return { scale: this.scale.value, low: this.low.valueAsNumber, high: this.high.valueAsNumber };
  }

  /** The horizontal limits that show every trace. */
  get sides() {
    const { positions } = this.layout;
    return [positions[this.order[0]] - this.spacing, positions[this.order[this.order.length - 1]] + this.spacing];
  }

  /** @param {Layout} layout @param {boolean} isNew Whether these are other traces than before. */
  arrange(layout, isNew) {
    const { positions } = this.layout = layout;
    this.order = positions.map((_, i) => i).sort((a, b) => positions[a] - positions[b]);
    const gaps = this.order.slice(1).map((trace, k) => positions[trace] - positions[this.order[k]]).sort((a, b) => a - b);
    this.spacing = Math.max(gaps[gaps.length >> 1] ?? 0, gaps.reduce((a, b) => a + b, 0) / gaps.length / 1.5 || 0) || 1;
    if (isNew) this.#drawn = null;
  }

  /** The trace nearest to a place on the horizontal axis. @param {number} x */
  traceAt(x) {
    const { positions } = this.layout;
    return positions.reduce((best, at, i) => Math.abs(at - x) < Math.abs(positions[best] - x) ? i : best, 0);
  }

  /** @param {CanvasRenderingContext2D} pen */
  paint(pen) {
    if (!this.#drawn) return;
    const { picture, bounds } = this.#drawn, x = this.plot.x.pixel(bounds.left), y = this.plot.y.pixel(bounds.top);
    pen.drawImage(picture, x, y, this.plot.x.pixel(bounds.right) - x, this.plot.y.pixel(bounds.bottom) - y);
  }

  async #fetch() {
    const { plot: { x, y }, layout } = this;
    if (layout.positions.length === 0) return;
    const [spareX, spareY] = [x, y].map((axis) => Math.round(SPARE * (axis.end - axis.start)));
    const [width, height] = [x.end - x.start + 2 * spareX, y.end - y.start + 2 * spareY];
    const bounds = {
      left: x.value(x.start - spareX), right: x.value(x.end + spareX),
      top: y.value(y.start - spareY), bottom: y.value(y.end + spareY),
    };
    const pitch = this.spacing / x.grain;
    const asWiggles = this.style.value === "wiggle" || (this.style.value === "auto" && pitch >= CLEAR);
    const most = asWiggles ? width / NARROWEST : width;
    /** @type {Window} */
    const seen = await this.bench.ask("traces", {
      ...bounds, left: bounds.left - 2 * this.spacing, right: bounds.right + 2 * this.spacing,
      most, rows: height, gain: 10 ** this.gain.valueAsNumber, ...this.filter, ...this.extra(),
    });
    if (layout.positions.length !== this.layout.positions.length) return;

    const pixels = seen.traces.map((trace) => (layout.positions[trace] - bounds.left) / (bounds.right - bounds.left) * width);
    const room = Math.max(pitch, pixels.length > most / 2 ? (pixels[pixels.length - 1] - pixels[0]) / pixels.length : 0);
    const samples = new Int8Array(bytesOf(seen.samples).buffer);
    const picture = asWiggles
      ? wiggles(samples, seen.rows, pixels, Math.min(room, width / 8) * 0.6 * seen.clip / 127, width, height,
        seen.traces.map(this.inkOf))
      : image(samples, seen.rows, pixels, room, seen.clip, width);
    this.#drawn = { picture, bounds };
    this.plot.canvas.dataset.traces = String(seen.traces.length);
    this.plot.draw();
  }
}

/**
 * Positive lobes are filled.
 * @param {Int8Array} samples @param {number} rows @param {number[]} pixels @param {number} swing Pixels for each count.
 * @param {number} width @param {number} height @param {string[]} inks
 */
function wiggles(samples, rows, pixels, swing, width, height, inks) {
  const picture = element("canvas", { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d")), step = height / (rows - 1);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pixels.forEach((x, k) => {
    const curve = new Path2D(), lobes = new Path2D();
    lobes.moveTo(x, 0);
    for (let row = 0; row < rows; row++) {
      const value = samples[k * rows + row] * swing;
      curve.lineTo(x + value, row * step);
      lobes.lineTo(x + Math.max(0, value), row * step);
    }
    lobes.lineTo(x, height);
    Object.assign(pen, { fillStyle: inks[k], strokeStyle: inks[k], lineWidth: 0.8, globalAlpha: 0.55 });
    pen.fill(lobes);
    pen.globalAlpha = 1;
    pen.stroke(curve);
  });
  return picture;
}

/**
 * Positive is dark. Each column takes the nearest trace, and stays blank in a gap of the line.
 * @param {Int8Array} samples @param {number} rows @param {number[]} pixels @param {number} room @param {number} clip
 * @param {number} width
 */
function image(samples, rows, pixels, room, clip, width) {
  const data = new ImageData(width, rows), colours = new Uint32Array(data.data.buffer);
  for (let column = 0, k = 0; column < width && pixels.length > 0; column++) {
    while (k + 1 < pixels.length && Math.abs(pixels[k + 1] - column - 0.5) <= Math.abs(pixels[k] - column - 0.5)) k++;
    if (Math.abs(pixels[k] - column - 0.5) > room) continue;
    for (let row = 0; row < rows; row++) {
      const grey = Math.max(0, Math.min(255, Math.round(150 - samples[k * rows + row] * clip)));
      colours[row * width + column] = 0xff000000 + 0x010101 * grey;
    }
  }
  const picture = element("canvas", { width, height: rows });
  picture.getContext("2d")?.putImageData(data, 0, 0);
  return picture;
}
