// An event's stack, and its traces as they were aligned on it.
import { readOut, short } from "./dom.js";
import { INK, legend, line } from "./marks.js";
import { Plot } from "./plot.js";
import { TraceLayer } from "./traces.js";

/**
 * @typedef {{name: string, residual: number | null, error: number | null, correlation: number | null, flag: string,
 *   isReversed: boolean, isUsers: boolean}} Station
 */
/** @typedef {import("./traces.js").Layout} Layout */
/** @typedef {{layout: Layout, stations: Station[], window: number[] | null, objection: string | null}} Stacking */

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function teleseisms(bench) {
  const { tools } = bench, plot = new Plot(bench.plots, "Aligned traces"), layer = new TraceLayer(plot, bench);
  const drop = tools.button("Drop", () => change({ isDropped: !stations[chosen].flag }));
  const flip = tools.button("Flip", () => change({ isReversed: !stations[chosen].isReversed }));
  const release = tools.button("Automatic again", () => change({ release: true }));
  /** The first trace is the stack, so a station's trace is one further on. @type {Station[]} */
  let stations = [];
  let chosen = -1, /** @type {number[]} */ compared = [];

  /** Flipping a trace that the program flagged gives it another chance. @param {object} word */
  function change(word) {
    const { flag, isReversed } = stations[chosen];
    bench.edit({ station: chosen, isDropped: flag === "dropped", isReversed, ...word });
  }

  /** @param {number} index */
  function choose(index) {
    chosen = Math.min(index, stations.length - 1);
    drop.textContent = stations[chosen]?.flag ? "Keep" : "Drop";
    [drop.disabled, flip.disabled, release.disabled] = [chosen < 0, chosen < 0, !stations[chosen]?.isUsers];
    if (chosen >= 0) describe(chosen);
    plot.draw();
  }

  /** @param {number} index */
  function describe(index) {
    const station = stations[index];
    readOut(!station ? "The stack" : [
      station.name, `residual ${short(station.residual, 3)} ± ${short(station.error, 2)} s`,
      `correlation ${short(station.correlation, 3)}`, station.isReversed && "reversed", station.flag, station.isUsers && "yours",
    ].filter(Boolean).join("  ·  "));
  }

  layer.inkOf = (trace) => {
    const station = stations[trace - 1];
    return !station ? INK.reciprocal : station.flag ? INK.auto : station.isReversed ? INK.predicted : "#222";
  };
  plot.x.label = "Stations, the nearest first";
  plot.y.label = "Time (s)";
  plot.paint = (pen) => {
    layer.paint(pen);
    for (const time of compared) line(pen, plot, [[plot.x.from, time], [plot.x.to, time]], "#888", { isDashed: true });
    if (chosen >= 0) line(pen, plot, [[chosen + 1, plot.y.from], [chosen + 1, plot.y.to]], INK.chosen, { isDashed: true });
    pen.rotate(-Math.PI / 2);
    Object.assign(pen, { textAlign: "right", textBaseline: "middle", strokeStyle: "#fff", lineWidth: 4 });
    stations.forEach((station, index) => {
      if (plot.x.grain > 1 / 13 && !station.isUsers && !station.flag && !station.isReversed && index !== chosen) return;
      pen.fillStyle = station.isUsers ? "#b35f00" : layer.inkOf(index + 1);
      pen.strokeText(station.name, -plot.y.start - 4, plot.x.pixel(index + 1));
      pen.fillText(station.name, -plot.y.start - 4, plot.x.pixel(index + 1));
    });
  };
  plot.decorate = (pen) => legend(pen, plot, { Stack: INK.reciprocal, Reversed: INK.predicted, "Left out": INK.auto });
  plot.hover = (at) => describe(layer.traceAt(at.x) - 1);
  plot.click = (at) => choose(layer.traceAt(at.x) - 1);
  plot.remove = (at) => {
    plot.click(at);
    drop.click();
  };

  return {
    help: "Click a trace or use ← →; D or a right-click drops or keeps it, and F flips it. "
      + "The event is stacked again at once, and Run writes the new residuals.",
    show(/** @type {Stacking} */ data, isNew) {
      [stations, compared] = [data.stations, data.window ?? []];
      layer.arrange(data.layout, isNew);
      const good = stations.filter((station) => !station.flag && station.residual !== null).length;
      plot.title = data.objection ? `Not stacked: ${data.objection}` : `${good} of ${stations.length} traces in the stack`;
      const [start, end] = data.window ?? [data.layout.start, data.layout.end], spare = data.window ? (end - start) / 2 : 0;
      if (isNew) plot.frame(...layer.sides, start - spare, end + spare);
      choose(isNew ? -1 : chosen);
      plot.refresh();
    },
    key({ key }) {
      if (key === "ArrowLeft" || key === "ArrowRight") choose(Math.max(0, chosen + (key === "ArrowLeft" ? -1 : 1)));
      else if (key === "d" || key === "Delete") drop.click();
      else if (key === "f") flip.click();
      else return false;
      return true;
    },
  };
}
