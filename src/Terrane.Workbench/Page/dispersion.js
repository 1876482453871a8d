// A dispersion curve on its MASW image or frequency-time diagram.
import { readOut, short } from "./dom.js";
import { dot, INK, legend, line } from "./marks.js";
import { Plot } from "./plot.js";
import { POINT_HELP, PointEditor } from "./points.js";
import { BAR, Raster } from "./raster.js";

/** @typedef {{mode: number, x: number, velocity: number, isUsed: boolean, predicted?: number | null}} Point */
/** @typedef {import("./raster.js").Grid} Grid */
/** @typedef {{isGroup: boolean, image: Grid | null, colours: string, points: Point[], isUsers: boolean}} Curve */

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function dispersion(bench) {
  const { tools } = bench, plot = new Plot(bench.plots, "Dispersion");
  /** @type {Curve} */
  let curve = { isGroup: false, image: null, colours: "", points: [], isUsers: false };
  /** @type {Raster | null} */
  let raster = null;

  const modes = Object.fromEntries([0, 1, 2, 3, 4, 5].map((number) => [number, number ? `${number}` : "0 (fundamental)"]));
  const mode = tools.choice("Mode", modes, () => describe());
  const renumber = tools.choice("Call it mode", modes, () => {
    for (const point of ofMode()) Object.assign(point, { mode: Number(renumber.value), predicted: null });
    mode.value = renumber.value;
    save();
  });
  const [from, to] = [tools.number("Band", setBand), tools.number("to", setBand)];
  const rejected = tools.check("Reject the record", false, () => {
    const lowest = Math.min(...curve.points.map((point) => point.mode));
    for (const point of curve.points) point.isUsed = !rejected.checked && point.mode === lowest;
    save();
  });
  const release = tools.button("Automatic again", () => bench.edit({ release: true }));

  const ofMode = () => curve.points.filter((point) => point.mode === Number(mode.value));
  const placeOf = (/** @type {Point} */ point) => [point.x, point.velocity];
  const editor = new PointEditor(plot, {
    all: () => curve.points,
    placeOf,
    move: (point, x, velocity) => Object.assign(point, { x, velocity, isUsed: true, predicted: null }),
    add(x, velocity) {
      // A curve has one velocity at each frequency, so a click above or below a point moves that point.
      const level = ofMode().find((point) => Math.abs(plot.x.pixel(point.x) - plot.x.pixel(x)) < 3);
      if (level) return Object.assign(level, { velocity, isUsed: true });
      return curve.points[curve.points.push({ mode: Number(mode.value), x, velocity, isUsed: true }) - 1];
    },
    remove: (point) => point.isUsed = false,
    save,
    chose(point) {
      mode.value = String(point.mode);
      describe();
    },
  });

  function save() {
    bench.edit({ points: curve.points });
    plot.draw();
  }

  /** Only points that the band leaves or takes in change, so that one deleted from its middle stays deleted. */
  function setBand() {
    const [low, high] = [from.valueAsNumber || 0, to.valueAsNumber || Infinity], [first, last] = band();
    for (const point of ofMode()) {
      const wasDeleted = !point.isUsed && point.x > first && point.x < last;
      point.isUsed = point.x >= 0.9995 * low && point.x <= 1.0005 * high && !wasDeleted;
    }
    save();
  }

  function band() {
    const used = ofMode().filter((point) => point.isUsed).map((point) => point.x);
    return [Math.min(...used), Math.max(...used)];
  }

  function describe() {
    [from.value, to.value] = band().map((end) => Number.isFinite(end) ? short(end) : "");
    renumber.value = mode.value;
    rejected.checked = !curve.points.some((point) => point.isUsed);
    [rejected.disabled, release.disabled] = [curve.points.length === 0, !curve.isUsers];
    plot.title = curve.points.length === 0 ? "No curve" : rejected.checked ? "Rejected" : curve.isUsers ? "Your curve" : "";
  }

  plot.margin = BAR;
  plot.paint = (pen) => {
    raster?.paint(pen, plot);
    for (const number of new Set(curve.points.map((point) => point.mode))) {
      const used = curve.points.filter((point) => point.mode === number && point.isUsed).sort((a, b) => a.x - b.x);
      line(pen, plot, used.flatMap((point) => point.predicted ? [[point.x, point.predicted]] : []), "#000", { width: 2 });
    }
    for (const point of curve.points) {
      const ink = !point.isUsed ? "#bbb" : curve.isUsers ? INK.user : INK.auto;
      dot(pen, plot, placeOf(point), ink, { radius: point.mode === Number(mode.value) ? 4 : 2.5, isHollow: !point.isUsed });
    }
    editor.paint(pen);
  };
  plot.decorate = (pen) => {
    raster?.bar(pen, plot, curve.isGroup ? "Envelope" : "Coherence");
    legend(pen, plot, { Automatic: INK.auto, Yours: INK.user, "Not used": "#bbb", ...curve.isGroup ? {} : { Model: "#000" } });
  };
  plot.hover = ({ x, y }) => readOut(curve.isGroup
    ? `${short(x)} s  ·  ${short(y / 1000)} km/s`
    : `${short(x)} Hz  ·  ${short(y)} m/s  ·  wavelength ${short(y / x, 3)} m`);

  return {
    help: `${POINT_HELP} A deleted point stays as a ring; move it to use it again.`,
    show(/** @type {Curve} */ data, isNew) {
      curve = data;
      if (isNew) {
        const { isGroup, image } = data;
        raster = image && new Raster(image, data.colours, [0, 1]);
        Object.assign(plot.x, { isLog: isGroup, label: isGroup ? "Period (s)" : "Frequency (Hz)" });
        Object.assign(plot.y, { factor: isGroup ? 1e-3 : 1, label: isGroup ? "Group velocity (km/s)" : "Phase velocity (m/s)" });
        plot.frame(image?.left ?? 1, image?.right ?? 100, image?.last ?? 5000, image?.first ?? 50);
        mode.value = String(data.points.find((point) => point.isUsed)?.mode ?? 0);
        editor.forget();
      }
      describe();
      plot.draw();
    },
    key: (event) => editor.key(event),
  };
}
