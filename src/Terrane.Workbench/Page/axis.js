// One axis of a plot: the map between values and pixels, and its ticks.

export class Axis {
  label = "";
  /** What values are multiplied by for their labels, as from seconds to milliseconds. */
  factor = 1;
  isLog = false;
  /** The values at the left or top, and at the right or bottom. */
  from = 0;
  to = 1;
  /** The pixels of those two ends. */
  start = 0;
  end = 1;

  /** @param {number} value */
  pixel(value) {
    const [from, to, at] = this.isLog ? [this.from, this.to, value].map(Math.log) : [this.from, this.to, value];
    return this.start + (at - from) / (to - from) * (this.end - this.start);
  }

  /** @param {number} pixel */
  value(pixel) {
    const part = (pixel - this.start) / (this.end - this.start);
    return this.isLog ? this.from * (this.to / this.from) ** part : this.from + part * (this.to - this.from);
  }

  /** The size of a pixel, on a linear axis. */
  get grain() {
    return Math.abs((this.to - this.from) / (this.end - this.start));
  }

  /** @param {number} from @param {number} to */
  span(from, to) {
    [this.from, this.to] = from === to ? [from - 1, to + 1] : [from, to];
  }

  /** @param {number} pixels */
  pan(pixels) {
    this.span(this.value(this.start - pixels), this.value(this.end - pixels));
  }

  /** @param {number} about A pixel that stays put. @param {number} factor Above 1 to show more. */
  zoom(about, factor) {
    const [from, to] = [this.start, this.end].map((pixel) => this.value(about + factor * (pixel - about)));
    if (Math.abs(to - from) > 1e-9 * Math.abs(from) && Math.abs(to - from) < 1e12) this.span(from, to);
  }

  /** @param {number} room Pixels from one tick to the next. @returns {[number, string][]} Pixels and labels. */
  ticks(room) {
    const [low, high] = [this.from * this.factor, this.to * this.factor].sort((a, b) => a - b);
    const values = [];
    if (this.isLog && high > 4 * low) {
      for (let decade = 10 ** Math.floor(Math.log10(low)); decade <= high; decade *= 10)
        values.push(...(high > 300 * low ? [1] : [1, 2, 3, 5, 7]).map((step) => step * decade));
    } else {
      const rough = (high - low) * room / Math.max(room, this.end - this.start), decade = 10 ** Math.floor(Math.log10(rough));
      const step = decade * ([1, 2, 5].find((size) => size * decade >= rough) ?? 10);
      for (let k = Math.ceil(low / step); k * step <= high && values.length < 100; k++) values.push(k * step);
    }
    return values.filter((value) => value >= low && value <= high)
      .map((value) => [this.pixel(value / this.factor), String(Number(value.toPrecision(10)))]);
  }
}
