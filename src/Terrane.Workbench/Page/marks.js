// Points, lines and legends, placed by a plot's values.

/** @typedef {import("./plot.js").Plot} Plot */
/** @typedef {CanvasRenderingContext2D} Pen */

export const INK = { auto: "#d62728", user: "#ff9500", predicted: "#1f77d0", reciprocal: "#14964a", chosen: "#c400c4" };

/** @param {Pen} pen @param {Plot} plot @param {number[]} place @param {string} ink */
export function dot(pen, plot, [x, y], ink, { radius = 4, isHollow = false } = {}) {
  pen.beginPath();
  pen.arc(plot.x.pixel(x), plot.y.pixel(y), radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: ink, strokeStyle: isHollow ? ink : "#000", lineWidth: isHollow ? 1.6 : 0.7 });
  if (!isHollow) pen.fill();
  if (isHollow || radius > 2) pen.stroke();
}

/** Marks what the keys will act on. @param {Pen} pen @param {Plot} plot @param {number[]} place */
export const ring = (pen, plot, place) => dot(pen, plot, place, INK.chosen, { radius: 8, isHollow: true });

/** @param {Pen} pen @param {Plot} plot @param {number[][]} places @param {string} ink */
export function line(pen, plot, places, ink, { width = 1.5, isDashed = false } = {}) {
  pen.beginPath();
  for (const [x, y] of places) pen.lineTo(plot.x.pixel(x), plot.y.pixel(y));
  Object.assign(pen, { strokeStyle: ink, lineWidth: width });
  pen.setLineDash(isDashed ? [6, 4] : []);
  pen.stroke();
  pen.setLineDash([]);
}

/** @param {Pen} pen @param {Plot} plot @param {number[]} place @param {string} text */
export function label(pen, plot, [x, y], text) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, fillStyle: "#000", textAlign: "left", textBaseline: "bottom" });
  pen.strokeText(text, plot.x.pixel(x) + 6, plot.y.pixel(y) - 4);
  pen.fillText(text, plot.x.pixel(x) + 6, plot.y.pixel(y) - 4);
}

/** Above the frame, at the right. @param {Pen} pen @param {Plot} plot @param {Record<string, string>} inks */
export function legend(pen, plot, inks) {
  let right = plot.x.end;
  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  for (const [name, ink] of Object.entries(inks).reverse()) {
    pen.fillStyle = "#1b1f24";
    pen.fillText(name, right, 13);
    right -= pen.measureText(name).width + 14;
    pen.fillStyle = ink;
    pen.fillRect(right, 8, 10, 10);
    right -= 14;
  }
}
