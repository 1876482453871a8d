// Stacking velocities on semblance, beside the gather that they flatten.
import { readOut, short } from "./dom.js";
import { dot, INK, legend, line } from "./marks.js";
import { Plot } from "./plot.js";
import { POINT_HELP, PointEditor } from "./points.js";
import { BAR, Raster } from "./raster.js";
import { TraceLayer } from "./traces.js";

/** @typedef {{time: number, velocity: number, isUsers: boolean}} Pick */
/**
 * @typedef {object} Analysis
 * @property {import("./traces.js").Layout} layout
 * @property {import("./raster.js").Grid} image
 * @property {string} colours
 * @property {boolean} isShared Whether the table has one function for the whole line.
 * @property {Pick[]} picks
 * @property {number[][]} guide The line's velocities here, which hold where this midpoint has no picks.
 */

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function velocities(bench) {
  const spectrum = new Plot(bench.plots, "Semblance"), gather = new Plot(bench.plots, "Corrected gather");
  const layer = new TraceLayer(gather, bench), corrected = bench.tools.check("Corrected", true, layer.update);
  const release = bench.tools.button("Automatic again", () => bench.edit({ picks, release: true }));
  let /** @type {Pick[]} */ picks = [], /** @type {number[][]} */ guide = [], /** @type {Raster | null} */ raster = null;

  const placeOf = (/** @type {Pick} */ pick) => [pick.velocity, pick.time];
  const editor = new PointEditor(spectrum, {
    all: () => picks,
    placeOf,
    move: (pick, velocity, time) => Object.assign(pick, { velocity, time, isUsers: true }),
    add(velocity, time) {
      // There is one velocity at each time, so a click level with a pick moves that pick.
      const level = picks.find((pick) => Math.abs(pick.time - time) < 5 * spectrum.y.grain);
      return level ? Object.assign(level, { velocity }) : picks[picks.push({ velocity, time, isUsers: true }) - 1];
    },
    remove: (pick) => picks.splice(picks.indexOf(pick), 1),
    save: () => bench.edit({ picks }),
    follow: layer.update,
    chose: () => gather.draw(),
  });

  /** Both plots show the same times. @param {Plot} leader @param {Plot} follower */
  function keepLevel(leader, follower) {
    follower.y.span(leader.y.from, leader.y.to);
    follower.draw();
    layer.update();
  }

  layer.extra = () => ({ picks, isRaw: !corrected.checked });
  [spectrum.moved, gather.moved] = [() => keepLevel(spectrum, gather), () => keepLevel(gather, spectrum)];
  [spectrum.x.label, spectrum.y.label, gather.x.label] = ["Velocity (m/s)", "Two-way time (s)", "Traces, by offset"];
  spectrum.margin = BAR;
  spectrum.paint = (pen) => {
    raster?.paint(pen, spectrum);
    const path = picks.toSorted((a, b) => a.time - b.time).map(placeOf);
    line(pen, spectrum, path.length > 0 ? path : guide, INK.predicted, { width: 2, isDashed: path.length === 0 });
    for (const pick of picks) dot(pen, spectrum, placeOf(pick), pick.isUsers ? INK.user : INK.auto, { radius: 5 });
    editor.paint(pen);
  };
  spectrum.decorate = (pen) => {
    raster?.bar(pen, spectrum, "Semblance above chance");
    legend(pen, spectrum, { Automatic: INK.auto, Yours: INK.user });
  };
  spectrum.hover = ({ x, y }) =>
    readOut(`${short(x)} m/s  ·  ${short(y)} s  ·  semblance ${short(raster?.value("value", raster.cellAt(x, y)), 2)}`);
  gather.paint = (pen) => {
    layer.paint(pen);
    for (const pick of picks) {
      const ink = pick === editor.chosen ? INK.chosen : INK.predicted;
      line(pen, gather, [[gather.x.from, pick.time], [gather.x.to, pick.time]], ink, { width: 1, isDashed: true });
    }
  };
  gather.hover = ({ x, y }) => readOut(`offset ${short(layer.layout.distances?.[layer.traceAt(x)], 6)} m  ·  ${short(y)} s`);

  return {
    help: POINT_HELP,
    show(/** @type {Analysis} */ data, isNew) {
      ({ picks, guide } = data);
      release.disabled = data.isShared || !picks.some((pick) => pick.isUsers);
      spectrum.title = data.isShared ? "One function for the line" : "";
      layer.arrange(data.layout, isNew);
      if (isNew) {
        const { left, right, first, last } = data.image;
        raster = new Raster(data.image, data.colours, [0, 1]);
        editor.forget();
        spectrum.frame(left, right, first, last);
        gather.frame(...layer.sides, first, last);
      }
      gather.refresh();
    },
    key: (event) => editor.key(event),
  };
}
