// A stacked section, with seeds for horizons and the traces of faults.
import { offer, readOut, short } from "./dom.js";
import { dot, INK, label, legend, line } from "./marks.js";
import { Plot } from "./plot.js";
import { POINT_HELP, PointEditor } from "./points.js";
import { TraceLayer } from "./traces.js";

/** @typedef {{isFault: boolean, name: string, cdp: number, time: number, isUsers: boolean}} Point */
/**
 * @typedef {object} Line
 * @property {import("./traces.js").Layout} layout
 * @property {boolean} isEditable
 * @property {Point[]} points
 * @property {{name: string, places: number[][]}[]} horizons As the last run tracked them, one piece for each fault block.
 */

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function section(bench) {
  const { tools } = bench, plot = new Plot(bench.plots, "Section"), layer = new TraceLayer(plot, bench);
  const tool = tools.choice("Add", { horizon: "seeds", fault: "fault" }, nameAnew);
  const name = tools.text("Name", ""), anew = tools.button("New", nameAnew);
  let /** @type {Point[]} */ points = [], /** @type {Line["horizons"]} */ horizons = [];
  /** @type {PointEditor<Point> | null} */
  let editor = null;

  const placeOf = (/** @type {Point} */ point) => [point.cdp, point.time];
  const fellowsOf = (/** @type {Point} */ point) =>
    points.filter((other) => other.isFault === point.isFault && other.name === point.name).sort((a, b) => a.time - b.time);

  function nameAnew() {
    let number = 1;
    const letter = tool.value === "fault" ? "F" : "H";
    while (points.some((point) => point.name === letter + number)) number++;
    name.value = letter + number;
  }

  const makeEditor = () => new PointEditor(plot, {
    all: () => points,
    placeOf,
    move: (point, cdp, time) => Object.assign(point, { cdp, time }),
    add(cdp, time) {
      if (!name.value.trim()) nameAnew();
      return points[points.push({ isFault: tool.value === "fault", name: name.value.trim(), cdp, time, isUsers: true }) - 1];
    },
    remove: (point) => points.splice(points.indexOf(point), 1),
    save: (point) => bench.edit({ isFault: point.isFault, name: point.name, points: fellowsOf(point) }),
    chose: (point) => [tool.value, name.value] = [point.isFault ? "fault" : "horizon", point.name],
  });

  [plot.x.label, plot.y.label, layer.scale.value] = ["CDP", "Two-way time (s)", "common"];
  plot.paint = (pen) => {
    layer.paint(pen);
    for (const { places } of horizons) line(pen, plot, places, "#00b3e6");
    for (const point of points) {
      const fellows = fellowsOf(point), ink = point.isUsers ? INK.user : INK.auto;
      if (point === fellows[0] && point.isFault) line(pen, plot, fellows.map(placeOf), ink, { width: 2 });
      dot(pen, plot, placeOf(point), ink, { radius: point.isFault ? 3 : 5 });
      if (point === fellows[0] || !point.isFault) label(pen, plot, placeOf(point), point.name);
    }
    editor?.paint(pen);
  };
  plot.decorate = (pen) => editor && legend(pen, plot, { Automatic: INK.auto, Yours: INK.user, Tracked: "#00b3e6" });
  plot.hover = ({ x, y }) => readOut(`CDP ${Math.round(x)}  ·  ${short(y)} s`);

  const view = {
    help: "",
    show(/** @type {Line} */ data, /** @type {boolean} */ isNew) {
      ({ points, horizons } = data);
      layer.arrange(data.layout, isNew);
      if (data.isEditable) {
        editor ??= makeEditor();
        view.help = `${POINT_HELP} Points of one name belong together: give a horizon a seed in each fault block.`;
      }
      for (const control of [tool, name]) offer(control, data.isEditable);
      anew.hidden = !data.isEditable;
      if (!isNew) return plot.refresh();
      nameAnew();
      plot.frame(...layer.sides, data.layout.start, data.layout.end);
    },
    key: (/** @type {KeyboardEvent} */ event) => editor?.key(event) ?? false,
  };
  return view;
}
