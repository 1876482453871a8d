// A stacked section, with seeds for horizons, the traces of faults, and marks for zones, channels and slip.
import { offer, readOut, short } from "./dom.js";
import { dot, INK, label, legend, line } from "./marks.js";
import { Plot } from "./plot.js";
import { POINT_HELP, PointEditor } from "./points.js";
import { TraceLayer } from "./traces.js";

/** @typedef {{isFault: boolean, mark: string, name: string, cdp: number, time: number, isUsers: boolean}} Point */
/**
 * @typedef {object} Line
 * @property {import("./traces.js").Layout} layout
 * @property {boolean} isEditable
 * @property {Point[]} points
 * @property {{name: string, places: number[][]}[]} horizons As the last run tracked them, one piece for each fault block.
 */

/** The first letter of a new name, for each tool. @type {Record<string, string>} */
const LETTERS = { horizon: "H", fault: "F", zone: "Z", channel: "C", slip: "S" };

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function section(bench) {
  const { tools } = bench, plot = new Plot(bench.plots, "Section"), layer = new TraceLayer(plot, bench);
  const kinds = { horizon: "seeds", fault: "fault", zone: "zone", channel: "channel", slip: "slip" };
  const tool = tools.choice("Add", kinds, nameAnew);
  const name = tools.text("Name", ""), anew = tools.button("New", nameAnew);
  let /** @type {Point[]} */ points = [], /** @type {Line["horizons"]} */ horizons = [];
  /** @type {PointEditor<Point> | null} */
  let editor = null;

  const placeOf = (/** @type {Point} */ point) => [point.cdp, point.time];
  const toolOf = (/** @type {Point} */ point) => point.mark || (point.isFault ? "fault" : "horizon");

  /** A mark's points stay in the order drawn. @param {Point} point */
  function fellowsOf(point) {
    const fellows = points.filter((other) => toolOf(other) === toolOf(point) && other.name === point.name);
    return point.mark ? fellows : fellows.sort((a, b) => a.time - b.time);
  }

  /** An outline is closed, and an arrow has half a head. @param {CanvasRenderingContext2D} pen @param {Point[]} fellows */
  function drawMark(pen, fellows) {
    const places = fellows.map(placeOf), [first, last] = [places[0], places[places.length - 1]];
    if (fellows[0].mark !== "slip") return line(pen, plot, [...places, first], INK.reciprocal, { width: 2 });
    const [x, y] = [plot.x.pixel(last[0]), plot.y.pixel(last[1])];
    const back = Math.atan2(plot.y.pixel(first[1]) - y, plot.x.pixel(first[0]) - x) + 0.5;
    const barb = [plot.x.value(x + 14 * Math.cos(back)), plot.y.value(y + 14 * Math.sin(back))];
    line(pen, plot, [first, last, barb], INK.auto, { width: 2 });
  }

  function nameAnew() {
    let number = 1;
    const letter = LETTERS[tool.value];
    while (points.some((point) => point.name === letter + number)) number++;
    name.value = letter + number;
  }

  const makeEditor = () => new PointEditor(plot, {
    all: () => points,
    placeOf,
    move: (point, cdp, time) => Object.assign(point, { cdp, time }),
    add(cdp, time) {
      if (!name.value.trim()) nameAnew();
      const isFault = tool.value === "fault", mark = isFault || tool.value === "horizon" ? "" : tool.value;
      return points[points.push({ isFault, mark, name: name.value.trim(), cdp, time, isUsers: true }) - 1];
    },
    remove: (point) => points.splice(points.indexOf(point), 1),
    save: (point) => bench.edit({ isFault: point.isFault, mark: point.mark, name: point.name, points: fellowsOf(point) }),
    chose: (point) => [tool.value, name.value] = [toolOf(point), point.name],
  });

  [plot.x.label, plot.y.label, layer.scale.value] = ["CDP", "Two-way time (s)", "common"];
  plot.paint = (pen) => {
    layer.paint(pen);
    for (const { places } of horizons) line(pen, plot, places, "#00b3e6");
    for (const point of points) {
      const fellows = fellowsOf(point), ink = point.isUsers ? INK.user : INK.auto;
      if (point === fellows[0] && point.isFault) line(pen, plot, fellows.map(placeOf), ink, { width: 2 });
      if (point === fellows[0] && point.mark) drawMark(pen, fellows);
      dot(pen, plot, placeOf(point), ink, { radius: toolOf(point) === "horizon" ? 5 : 3 });
      if (point === fellows[0] || toolOf(point) === "horizon") label(pen, plot, placeOf(point), point.name);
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
