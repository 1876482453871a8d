// A grid of values from the server, in colour.
import { bytesOf } from "./api.js";
import { Axis } from "./axis.js";
import { element } from "./dom.js";

/** @typedef {import("./plot.js").Plot} Plot */
/**
 * @typedef {{columns: number, rows: number, left: number, right: number, first: number, last: number,
 *   layers: Record<string, string>}} Grid
 */

/** The margin that a colour bar needs. */
export const BAR = 96;

export class Raster {
  /** @param {Grid} grid @param {string} colours @param {number[]} range */
  constructor(grid, colours, range) {
    this.grid = grid;
    this.range = range[0] < range[1] ? range : [range[0] - 0.5, range[0] + 0.5];
    this.colours = bytesOf(colours);
    this.layers = new Map(Object.entries(grid.layers).map(([name, text]) => [name, new Float32Array(bytesOf(text).buffer)]));
    this.picture = element("canvas", { width: grid.columns, height: grid.rows });
    this.colour();
  }

  /** @param {string} layer @param {number} cell */
  value(layer, cell) {
    return this.layers.get(layer)?.[cell] ?? NaN;
  }

  /** The cell at a place on linear axes; -1 outside. @param {number} x @param {number} y */
  cellAt(x, y) {
    const { columns, rows, left, right, first, last } = this.grid;
    const column = Math.round((x - left) / (right - left) * (columns - 1));
    const row = Math.round((y - first) / (last - first) * (rows - 1));
    return column >= 0 && column < columns && row >= 0 && row < rows ? row * columns + column : -1;
  }

  /** @param {(cell: number) => boolean} [isMasked] Masked cells are nearly grey, since white is a colour of the scale. */
  colour(isMasked = () => false) {
    const image = new ImageData(this.grid.columns, this.grid.rows), [low, high] = this.range;
    this.layers.get("value")?.forEach((value, cell) => {
      if (Number.isNaN(value)) return;
      const step = 3 * Math.max(0, Math.min(255, Math.floor(256 * (value - low) / (high - low))));
      const share = isMasked(cell) ? 0.1 : 1;
      for (let k = 0; k < 3; k++) image.data[4 * cell + k] = share * this.colours[step + k] + (1 - share) * 222;
      image.data[4 * cell + 3] = 255;
    });
    this.picture.getContext("2d")?.putImageData(image, 0, 0);
  }

  /** @param {CanvasRenderingContext2D} pen @param {Plot} plot */
  paint(pen, plot) {
    const { columns, rows, left, right, first, last } = this.grid, x = plot.x.pixel(left), y = plot.y.pixel(first);
    pen.save();
    pen.transform((plot.x.pixel(right) - x) / (columns - 1), 0, 0, (plot.y.pixel(last) - y) / (rows - 1), x, y);
    pen.drawImage(this.picture, -0.5, -0.5);
    pen.restore();
  }

  /** @param {CanvasRenderingContext2D} pen @param {Plot} plot @param {string} title */
  bar(pen, plot, title) {
    const left = plot.x.end + 12, { start, end } = plot.y;
    for (let step = 0; step < 256; step++) {
      pen.fillStyle = `rgb(${this.colours.subarray(3 * step, 3 * step + 3).join()})`;
      pen.fillRect(left, end - (step + 1) * (end - start) / 256, 12, (end - start) / 256 + 1);
    }
    Object.assign(pen, { fillStyle: "#1b1f24", textAlign: "left", textBaseline: "middle" });
    const scale = Object.assign(new Axis(), { from: this.range[1], to: this.range[0], start, end });
    for (const [pixel, text] of scale.ticks(45)) pen.fillText(text, left + 16, pixel);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.textAlign = "center";
    pen.fillText(title, -(start + end) / 2, left + 72);
    pen.restore();
  }
}
