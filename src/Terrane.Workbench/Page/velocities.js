// Stacking velocities on semblance, beside the gather that they flatten, its mute, and a small stack.
import { readOut, short } from "./dom.js";
import { dot, INK, label, legend, line } from "./marks.js";
import { Plot } from "./plot.js";
import { POINT_HELP, PointEditor } from "./points.js";
import { BAR, Raster } from "./raster.js";
import { TraceLayer } from "./traces.js";

/** @typedef {{time: number, velocity: number, isUsers: boolean}} Pick */
/** @typedef {{offset: number, time: number}} MutePoint Its time is that of the record, before moveout. */
/**
 * @typedef {object} Analysis
 * @property {import("./traces.js").Layout} layout
 * @property {import("./raster.js").Grid} image
 * @property {string} colours
 * @property {boolean} isShared Whether the table has one function for the whole line.
 * @property {Pick[]} picks
 * @property {number[][]} guide The line's velocities here, which hold where this midpoint has no picks.
 * @property {number[][][]} neighbours The picks of the analyses on either side.
 * @property {MutePoint[]} mute
 * @property {MutePoint[]} muteGuide The line's mute here, which holds where this midpoint has none.
 * @property {import("./raster.js").Grid | null} stack
 * @property {string} greys
 */

const PALE = "#7c8591";

/** Dix's velocity above each pick; NaN where no layer could give it. @param {number[][]} path Velocities at rising times. */
const intervalsOf = (path) => path.map(([velocity, time], k) => {
  const [above, before] = path[k - 1] ?? [0, 0];
  return k === 0 ? velocity : Math.sqrt((velocity ** 2 * time - above ** 2 * before) / (time - before));
});

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function velocities(bench) {
  const spectrum = new Plot(bench.plots, "Semblance"), gather = new Plot(bench.plots, "Corrected gather");
  const stack = new Plot(bench.plots, "Stack");
  const layer = new TraceLayer(gather, bench), corrected = bench.tools.check("Corrected", true, layer.update);
  const release = bench.tools.button("Automatic again", () => bench.edit({ picks, release: true }));
  let /** @type {Pick[]} */ picks = [], /** @type {number[][]} */ guide = [], /** @type {Raster | null} */ raster = null;
  let /** @type {number[][][]} */ neighbours = [], /** @type {Raster | null} */ stacked = null;
  let /** @type {MutePoint[]} */ mute = [], /** @type {MutePoint[]} */ muteGuide = [];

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

  const path = () => picks.toSorted((a, b) => a.time - b.time).map(placeOf);

  /** When a reflection reaches an offset, from where the gather shows it. @param {number} offset @param {number} time */
  function recorded(offset, time) {
    const known = picks.length > 0 ? path() : guide, next = known.findIndex((place) => place[1] > time);
    if (!corrected.checked || known.length === 0) return time;
    const [[v0, t0], [v1, t1]] = [known.at(next < 0 ? -1 : Math.max(next - 1, 0)) ?? [], known.at(next) ?? []];
    return Math.hypot(time, offset / (t1 > t0 ? v0 + (v1 - v0) * (time - t0) / (t1 - t0) : v0));
  }

  /** The inverse of that, by bisection. @param {MutePoint} point */
  function shown({ offset, time }) {
    let [early, late] = [0, time];
    for (let step = 0; step < 30; step++) {
      const middle = (early + late) / 2;
      [early, late] = recorded(offset, middle) < time ? [middle, late] : [early, middle];
    }
    return [offset, late];
  }

  const muter = new PointEditor(gather, {
    all: () => mute,
    placeOf: shown,
    move: (point, offset, time) => Object.assign(point, { offset, time: recorded(offset, time) }),
    add: (offset, time) => mute[mute.push({ offset, time: recorded(offset, time) }) - 1],
    remove: (point) => mute.splice(mute.indexOf(point), 1),
    save: () => bench.edit({ isMute: true, mute }),
  });

  /** All plots show the same times. @param {Plot} leader */
  function keepLevel(leader) {
    for (const follower of [spectrum, gather, stack].filter((plot) => plot !== leader)) {
      follower.y.span(leader.y.from, leader.y.to);
      follower.draw();
    }
    layer.update();
  }

  layer.extra = () => ({ picks, isRaw: !corrected.checked });
  for (const plot of [spectrum, gather, stack]) plot.moved = () => keepLevel(plot);
  [stack.x.label, stack.title, stack.box.style.flex] = ["CDP", "Stack", "0.5"];
  stack.paint = (pen) => stacked?.paint(pen, stack);
  [spectrum.x.label, spectrum.y.label, gather.x.label] = ["Velocity (m/s)", "Two-way time (s)", "Offset (m)"];
  spectrum.margin = BAR;
  spectrum.paint = (pen) => {
    raster?.paint(pen, spectrum);
    const own = path(), intervals = intervalsOf(own);
    for (const other of neighbours) line(pen, spectrum, other, PALE, { width: 1, isDashed: true });
    const steps = intervals.flatMap((velocity, k) => [[velocity, own[k - 1]?.[1] ?? 0], [velocity, own[k][1]]]);
    line(pen, spectrum, steps.filter(([velocity]) => velocity > 0), INK.reciprocal);
    line(pen, spectrum, own.length > 0 ? own : guide, INK.predicted, { width: 2, isDashed: own.length === 0 });
    for (const place of own.filter((_, k) => Number.isNaN(intervals[k]))) label(pen, spectrum, place, "impossible");
    for (const pick of picks) dot(pen, spectrum, placeOf(pick), pick.isUsers ? INK.user : INK.auto, { radius: 5 });
    editor.paint(pen);
  };
  spectrum.decorate = (pen) => {
    raster?.bar(pen, spectrum, "Semblance above chance");
    legend(pen, spectrum, { Automatic: INK.auto, Yours: INK.user, Interval: INK.reciprocal, Neighbours: PALE });
  };
  spectrum.hover = ({ x, y }) =>
    readOut(`${short(x)} m/s  ·  ${short(y)} s  ·  semblance ${short(raster?.value("value", raster.cellAt(x, y)), 2)}`);
  gather.paint = (pen) => {
    layer.paint(pen);
    for (const pick of picks) {
      const ink = pick === editor.chosen ? INK.chosen : INK.predicted;
      line(pen, gather, [[gather.x.from, pick.time], [gather.x.to, pick.time]], ink, { width: 1, isDashed: true });
    }
    const edge = (mute.length > 0 ? mute : muteGuide).toSorted((a, b) => a.offset - b.offset).map(shown);
    line(pen, gather, edge, INK.user, { width: 2, isDashed: mute.length === 0 });
    for (const point of mute) dot(pen, gather, shown(point), INK.user);
  };
  gather.hover = ({ x, y }) => readOut(`offset ${short(layer.layout.distances?.[layer.traceAt(x)], 6)} m  ·  ${short(y)} s`);

  return {
    help: `${POINT_HELP} On the gather, the points draw a mute.`,
    show(/** @type {Analysis} */ data, isNew) {
      ({ picks, guide, neighbours, mute, muteGuide } = data);
      stacked = data.stack && new Raster(data.stack, data.greys, [-1, 1]);
      release.disabled = data.isShared || !picks.some((pick) => pick.isUsers);
      spectrum.title = data.isShared ? "One function for the line" : "";
      layer.arrange(data.layout, isNew);
      if (isNew) {
        const { left, right, first, last } = data.image;
        raster = new Raster(data.image, data.colours, [0, 1]);
        editor.forget();
        muter.forget();
        stack.frame((data.stack?.left ?? 0) - 0.5, (data.stack?.right ?? 1) + 0.5, first, last);
        spectrum.frame(left, right, first, last);
        gather.frame(...layer.sides, first, last);
      }
      gather.refresh();
    },
    key: (event) => editor.key(event),
  };
}
