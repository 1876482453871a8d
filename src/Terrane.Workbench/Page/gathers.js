// Shot gathers and record sections, with their picks.
import { offer, readOut, short } from "./dom.js";
import { dot, INK, label, legend, line, ring } from "./marks.js";
import { Plot } from "./plot.js";
import { TraceLayer } from "./traces.js";

/** @typedef {{trace: number, time: number, error: number | null, phase: string, isUsers: boolean}} Pick */
/**
 * @typedef {object} Shot
 * @property {import("./traces.js").Layout} layout
 * @property {boolean} byDistance
 * @property {string[]} names
 * @property {number} shift
 * @property {Pick[]} picks
 * @property {number[]} deleted The traces whose picks the user has deleted.
 * @property {{trace: number, time: number, phase: string}[]} predicted
 * @property {{distance: number, time: number}[]} reciprocals
 */

/** Pixels within which a pick snaps. */
const REACH = 12;

const isAutomatic = (/** @type {Pick} */ pick) => !pick.isUsers;

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function gathers(bench) {
  const { tools } = bench, plot = new Plot(bench.plots, "Gather"), layer = new TraceLayer(plot, bench);
  const reduction = tools.number("Reduce at (km/s)", () => frame());
  const snap = tools.choice("Snap", { none: "no", onset: "to onset", peak: "to peak" });
  const phase = tools.text("Phase", "first", () => plot.draw());
  const error = tools.number("Error (ms)");
  tools.button("Apply to pick", () => chosen && put([chosen], { was: chosen.phase, phase: phase.value, error: typedError() }));
  tools.button("Automatic again", () => trace >= 0 && bench.edit({ changes: [{ trace, release: true }] }));
  const overlays = tools.check("Predicted and reciprocal", true, () => plot.draw());
  /** @type {Shot} */
  let shot;
  /** The trace and the pick that the keys act on. */
  let trace = -1, /** @type {Pick | undefined} */ chosen;
  /** @type {number[][]} */
  let stroke = [];

  const speed = () => 1000 * reduction.valueAsNumber || Infinity;
  const lag = (/** @type {number} */ index) => Math.abs(shot.layout.distances?.[index] ?? 0) / speed();
  const placeOf = (/** @type {{trace: number, time: number}} */ pick) =>
    [shot.layout.positions[pick.trace], pick.time - lag(pick.trace)];
  const typedError = () => error.valueAsNumber / 1000 || undefined;
  const snapping = () => ({ snap: snap.value, reach: REACH * plot.y.grain });
  const pickOn = (/** @type {number} */ index, name = phase.value.trim()) =>
    shot.picks.find((pick) => pick.trace === index && pick.phase === name);
  const neighbourOf = (/** @type {number} */ index) => shot.picks.filter((pick) => pick.phase === phase.value.trim())
    .sort((a, b) => Math.abs(a.trace - index) - Math.abs(b.trace - index)).at(0);

  /** @param {{trace: number, time: number | null, phase: string}[]} picks @param {object} [more] */
  function put(picks, more) {
    bench.edit({ ...layer.filter, changes: picks.map((pick) => ({ was: pick.phase, ...pick, ...more })) });
  }

  /** A new pick has the typed error, or else that of its neighbour. @param {number} index @param {number} y */
  function made(index, y) {
    const known = typedError() ?? neighbourOf(index)?.error ?? null;
    return { trace: index, time: y + lag(index), error: known, phase: phase.value.trim(), isUsers: true };
  }

  /** @param {number} index @param {Pick} [pick] */
  function choose(index, pick = pickOn(index)) {
    [trace, chosen] = [index, pick];
    describe(index, pick?.time, pick);
    plot.draw();
  }

  /** @param {number} index @param {number} [time] @param {Pick} [pick] */
  function describe(index, time, pick) {
    const unit = plot.y.factor > 1 ? "ms" : "s", timed = (/** @type {number} */ at) => `${short(at * plot.y.factor, 5)} ${unit}`;
    const margin = pick?.error ? ` ± ${short(pick.error * plot.y.factor, 2)} ${unit}` : "";
    const metres = shot.layout.distances?.[index] ?? 0;
    const range = Math.abs(metres) > 5000 ? `${short(metres / 1000, 6)} km` : `${short(metres, 6)} m`;
    readOut([
      shot.names[index], range, time === undefined ? "" : timed(time),
      pick ? `${pick.isUsers ? "your" : "automatic"} ${pick.phase || "first"} pick ${timed(pick.time)}${margin}` : "",
      shot.deleted.includes(index) ? "you deleted its pick" : "",
    ].filter(Boolean).join("  ·  "));
  }

  /** Home shows the whole record, but it opens on its picks. */
  function frame() {
    const { start, end, positions } = shot.layout, [left, right] = layer.sides, inKm = shot.byDistance && right - left > 5000;
    const lags = positions.map((_, index) => lag(index)).sort((a, b) => a - b);
    const times = shot.picks.map((pick) => placeOf(pick)[1]).sort((a, b) => a - b);
    Object.assign(plot.x, { label: shot.byDistance ? `Offset (${inKm ? "km" : "m"})` : "Trace", factor: inKm ? 1e-3 : 1 });
    plot.y.factor = end - start < 3 ? 1000 : 1;
    plot.y.label = `${speed() < Infinity ? "Reduced time" : "Time"} (${plot.y.factor > 1 ? "ms" : "s"})`;
    plot.frame(left, right, start - lags[lags.length - 1], end - lags[0]);
    const [first, last] = [times[0], times[times.length - 1]];
    if (times.length > 4 && last > first) plot.y.span(first - 0.25 * (last - first), last + 0.6 * (last - first));
    plot.refresh();
  }

  layer.extra = () => ({ reduction: speed() });
  plot.decorate = (pen) => legend(pen, plot, {
    Automatic: INK.auto, Yours: INK.user,
    ...shot?.predicted.length ? { Predicted: INK.predicted } : {},
    ...shot?.reciprocals.length ? { Reciprocal: INK.reciprocal } : {},
  });
  plot.paint = (pen) => {
    if (!shot) return;
    layer.paint(pen);
    const radius = Math.max(1.5, Math.min(4, layer.spacing / plot.x.grain / 2)), x = shot.layout.positions[trace];
    if (trace >= 0) line(pen, plot, [[x, plot.y.from], [x, plot.y.to]], INK.chosen, { width: 1, isDashed: true });
    for (const name of new Set(overlays.checked ? shot.predicted.map((row) => row.phase) : [])) {
      const places = shot.predicted.filter((row) => row.phase === name).map(placeOf).sort((a, b) => a[0] - b[0]);
      for (const side of [-1, 1]) line(pen, plot, places.filter(([at]) => side * at >= 0), INK.predicted, { width: 2 });
    }
    for (const pick of shot.picks) {
      const [at, y] = placeOf(pick), ink = pick.isUsers ? INK.user : INK.auto;
      if (pick.error) line(pen, plot, [[at, y - pick.error], [at, y + pick.error]], ink, { width: radius / 2 });
      dot(pen, plot, [at, y], ink, { radius });
      if (pick.phase && (pick === chosen || layer.spacing / plot.x.grain > 25)) label(pen, plot, [at, y], pick.phase);
    }
    for (const { distance, time } of overlays.checked ? shot.reciprocals : [])
      dot(pen, plot, [distance, time - Math.abs(distance) / speed()], INK.reciprocal, { radius: 6, isHollow: true });
    line(pen, plot, stroke, INK.user, { width: 2 });
    if (chosen) ring(pen, plot, placeOf(chosen));
  };
  plot.hover = (at) => {
    if (!shot) return;
    const index = layer.traceAt(at.x);
    describe(index, at.y + lag(index), plot.nearest(at, shot.picks, placeOf) ?? pickOn(index));
  };
  plot.click = (at) => {
    choose(layer.traceAt(at.x));
    put([made(trace, at.y)], snapping());
  };
  plot.remove = (at) => {
    const pick = plot.nearest(at, shot.picks, placeOf) ?? pickOn(layer.traceAt(at.x));
    if (pick) put([{ ...pick, time: null }]);
  };
  plot.grab = (from) => {
    if (from.shift) return ruler(from);
    const pick = plot.nearest(from, shot.picks, placeOf);
    if (!pick) return null;
    choose(pick.trace, pick);
    return { move: (to) => pick.time = to.y + lag(pick.trace), drop: () => put([pick], snapping()) };
  };

  /** Picks every trace under a straight line. @param {import("./plot.js").Pointer} from @returns {import("./plot.js").Drag} */
  function ruler(from) {
    return {
      move: (to) => stroke = [[from.x, from.y], [to.x, to.y]],
      drop(to) {
        stroke = [];
        const parts = shot.layout.positions.map((x) => (x - from.x) / (to.x - from.x));
        const picks = parts.flatMap((part, index) => part >= 0 && part <= 1 ? made(index, from.y + part * (to.y - from.y)) : []);
        put(picks.filter((pick) => pick.time > 0), snapping());
      },
    };
  }

  return {
    help: "Click to pick, drag a pick to move it, right-click to delete it, and Shift-drag to pick along a line. "
      + "← → choose a trace, ↑ ↓ move its pick by a sample (ten with Shift), Enter adds or snaps it, and Delete removes it.",
    show(/** @type {Shot} */ data, isNew) {
      const isFirstPass = !isNew && !shot.picks.some(isAutomatic) && data.picks.some(isAutomatic);
      const deleted = data.picks.filter((pick) => pick.time === null).map((pick) => pick.trace);
      shot = { ...data, deleted, picks: data.picks.filter((pick) => pick.time !== null) };
      layer.arrange(shot.layout, isNew);
      offer(reduction, shot.layout.distances?.some(Boolean) ?? false);
      plot.title = shot.shift ? `Trigger shift of ${short(1000 * shot.shift)} ms taken out`
        : data.picks.length === 0 ? "No picks yet" : "";
      if (isNew) [trace, chosen] = [-1, undefined];
      else if (trace >= 0) choose(trace, chosen && pickOn(trace, chosen.phase));
      if (isNew || isFirstPass) frame();
      else plot.refresh();
    },
    key({ key, shiftKey }) {
      const step = shiftKey ? 10 : 1;
      if (key === "ArrowLeft" || key === "ArrowRight") {
        const place = layer.order.indexOf(trace) + (key === "ArrowLeft" ? -step : step);
        choose(layer.order[Math.max(0, Math.min(layer.order.length - 1, place))]);
      } else if (chosen && (key === "ArrowUp" || key === "ArrowDown")) {
        chosen.time += (key === "ArrowUp" ? -step : step) * shot.layout.interval;
        put([chosen]);
      } else if (chosen && (key === "Delete" || key === "Backspace")) put([{ ...chosen, time: null }]);
      else if (trace >= 0 && key === "Enter") {
        const guide = neighbourOf(trace);
        put([chosen ?? made(trace, guide ? placeOf(guide)[1] : (plot.y.from + plot.y.to) / 2)], snapping());
      } else return false;
      plot.draw();
      return true;
    },
  };
}
