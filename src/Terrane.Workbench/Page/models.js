// A model by depth and along a line, with its masks, and the column under a node.
import { coalesced } from "./api.js";
import { element, offer, readOut, short } from "./dom.js";
import { dot, INK, label, line } from "./marks.js";
import { Plot } from "./plot.js";
import { BAR, Raster } from "./raster.js";

/**
 * @typedef {object} Field
 * @property {string} label
 * @property {string} depthUnit
 * @property {string} lengthUnit
 * @property {boolean} isGeographic
 * @property {boolean} isProfile
 * @property {number[]} depths
 * @property {string[]} labels Of the map's axes.
 * @property {number} aspect
 * @property {number[][]} shores
 * @property {string | null} coverage The name of the model's measure of coverage.
 * @property {string | null} uncertainty The unit of the field's uncertainty.
 */
/** @typedef {{image: import("./raster.js").Grid, range: number[], track: number[], colours: string}} Cut */
/**
 * @typedef {{x: number, y: number, east: number, north: number,
 *   points: {depth: number, value: number, low: number | null, high: number | null}[]}} Column
 */

/** @param {number[]} flat */
const pairs = (flat) => flat.flatMap((x, i) => i % 2 ? [] : [[x, flat[i + 1]]]);

/** @param {number} degrees @param {string} sides The letters of positive and negative angles. */
const angle = (degrees, sides) => `${Math.abs(degrees).toFixed(2)}° ${sides[degrees < 0 ? 1 : 0]}`;

/** @param {import("./main.js").Bench} bench @returns {import("./main.js").View} */
export function models(bench) {
  const { tools } = bench, cuts = bench.plots.appendChild(element("div", { className: "stack" }));
  const map = new Plot(cuts, "Map"), section = new Plot(cuts, "Section"), column = new Plot(bench.plots, "Column");
  /** @type {Field} */
  let field;
  /** @type {Map<Plot, Raster>} */
  const rasters = new Map();
  /** The ends of the section on the map, and the way between them. */
  let /** @type {number[]} */ ends = [], /** @type {number[][]} */ track = [];
  /** @type {Column | null} */
  let node = null;

  const slice = coalesced(() => cut(map, { part: "map", level: level.valueAsNumber }));
  const level = tools.slider("Depth", 0, 0, 1, slice);
  const relative = tools.check("Percent from the mean", false, () => {
    if (!map.box.hidden) slice();
    if (!section.box.hidden) cutSection();
  });
  const covered = tools.check("Fade the unsampled", true, mask);
  const leastCoverage = tools.number("Least coverage", mask), mostUncertainty = tools.number("Greatest uncertainty", mask);

  /** @param {Plot} plot @param {object} request */
  async function cut(plot, request) {
    /** @type {Cut} */
    const { image, range, track: way, colours } = await bench.ask("show", { ...request, isRelative: relative.checked });
    const extreme = Math.max(...range.map(Math.abs)), isFirst = !rasters.has(plot);
    rasters.set(plot, new Raster(image, colours, range[0] < 0 && range[1] > 0 ? [-extreme, extreme] : range));
    if (plot === section) {
      track = pairs(way);
      section.frame(image.left, image.right, image.first, image.last);
    } else {
      map.title = field.depths.length > 1 ? `Depth ${short(field.depths[level.valueAsNumber])} ${field.depthUnit}` : "";
      if (isFirst) map.frame(image.left, image.right, image.last, image.first);
    }
    mask();
  }

  const cutSection = () => cut(section, { part: "section", x0: ends[0], y0: ends[1], x1: ends[2], y1: ends[3] });

  function mask() {
    const [onlySampled, least, most] = [covered.checked, leastCoverage.valueAsNumber, mostUncertainty.valueAsNumber];
    for (const raster of rasters.values()) {
      raster.colour((cell) => (onlySampled && raster.value("sampled", cell) < 0.5)
        || raster.value("coverage", cell) < least || raster.value("uncertainty", cell) > most);
    }
    map.draw();
    section.draw();
  }

  /** @param {number} x @param {number} y */
  async function drill(x, y) {
    const { points, east, north } = node = /** @type {Column} */ (await bench.ask("show", { part: "column", x, y }));
    const values = points.flatMap((point) => [point.low ?? point.value, point.high ?? point.value]);
    const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
    column.title = points.length > 0 ? `Under ${placeText(east, north)}` : "No values under this node";
    column.frame(low - (high - low) / 12, high + (high - low) / 12, field.depths[0], field.depths[field.depths.length - 1]);
    mask();
  }

  /** @param {number} east @param {number} north */
  const placeText = (east, north) => field.isGeographic ? `${angle(north, "NS")}, ${angle(east, "EW")}`
    : `x ${east.toFixed(1)}${field.isProfile ? "" : `, y ${north.toFixed(1)}`} ${field.lengthUnit}`;

  for (const plot of [map, section]) {
    plot.margin = BAR;
    plot.decorate = (pen) => rasters.get(plot)?.bar(pen, plot, relative.checked ? "From the mean (%)" : field.label);
    plot.hover = ({ x, y }) => {
      const raster = rasters.get(plot), cell = raster?.cellAt(x, y) ?? -1;
      const at = (/** @type {string} */ layer) => raster?.value(layer, cell) ?? NaN;
      readOut(cell < 0 ? "" : [
        placeText(at("east"), at("north")),
        plot === section && `depth ${short(y)} ${field.depthUnit}`, `${field.label} ${short(at("absolute"))}`,
        field.uncertainty !== null && `± ${short(at("uncertainty"), 2)}`,
        relative.checked && `${short(at("value"), 3)}%`,
        field.coverage && `${field.coverage} ${short(at("coverage"), 3)}`,
      ].filter(Boolean).join("  ·  "));
    };
  }
  map.box.style.flex = "2";
  column.box.style.flex = "0 0 27%";
  map.paint = (pen) => {
    rasters.get(map)?.paint(pen, map);
    for (const shore of field?.shores ?? []) line(pen, map, pairs(shore), "#333", { width: 0.7 });
    line(pen, map, track, "#000");
    if (track.length > 0) ["A", "B"].forEach((name, end) => label(pen, map, track[end * (track.length - 1)], name));
    if (node) dot(pen, map, [node.x, node.y], INK.chosen);
  };
  map.click = ({ x, y }) => field.depths.length > 1 && drill(x, y);
  map.grab = (from) => !from.shift || field.depths.length < 2 ? null : {
    move: (to) => track = pairs(ends = [from.x, from.y, to.x, to.y]),
    drop: cutSection,
  };
  section.paint = (pen) => {
    rasters.get(section)?.paint(pen, section);
    if (!field || !node) return;
    const stretch = section.x.grain / section.y.grain;
    section.title = field.lengthUnit === field.depthUnit ? `Vertical exaggeration ${short(stretch, 2)}` : "";
    const depth = field.depths[level.valueAsNumber], { x, y } = section;
    const mark = field.isProfile ? [[node.x, y.from], [node.x, y.to]] : [[x.from, depth], [x.to, depth]];
    line(pen, section, mark, "#000", { width: 1, isDashed: true });
  };
  section.click = ({ x }) => {
    const step = rasters.get(section)?.cellAt(x, field.depths[0]) ?? -1;
    if (step >= 0) drill(track[step][0], track[step][1]);
  };
  column.paint = (pen) => {
    const points = node?.points ?? [], bounded = points.filter((point) => point.low !== null && point.high !== null);
    const edge = (/** @type {"low" | "high"} */ side) => bounded.map((point) => [point[side] ?? NaN, point.depth]);
    line(pen, column, [...edge("low"), ...edge("high").reverse()], "#9cc0e8", { width: 1 });
    pen.fillStyle = "#c9def4";
    pen.fill();
    line(pen, column, points.map((point) => [point.value, point.depth]), INK.predicted, { width: 2 });
  };
  column.hover = ({ y }) => {
    const point = node?.points.toSorted((a, b) => Math.abs(a.depth - y) - Math.abs(b.depth - y)).at(0);
    const corridor = point?.low ? `, from ${short(point.low)} to ${short(point.high)}` : "";
    if (point) readOut(`depth ${short(point.depth)} ${field.depthUnit}  ·  ${field.label} ${short(point.value)}${corridor}`);
  };

  return {
    get help() {
      const isDeep = field?.depths.length > 1;
      return (isDeep ? "Click for the column under a node, with any corridor." : "")
        + (isDeep && !field.isProfile ? " On the map, Shift-drag to draw a section, and ↑ ↓ change the depth." : "");
    },
    async show(/** @type {Field} */ data, isNew) {
      const levels = data.depths.length, isDeep = levels > 1;
      field = data;
      if (isNew) rasters.clear();
      const usual = data.depths.findIndex((depth) => depth >= 0.75 * data.depths[0] + 0.25 * data.depths[levels - 1]);
      if (isDeep && level.max !== String(levels - 1)) Object.assign(level, { max: levels - 1, value: usual });
      [map.box.hidden, section.box.hidden, column.box.hidden] = [field.isProfile, !isDeep, !isDeep];
      offer(level, isDeep && !field.isProfile);
      for (const control of [covered, leastCoverage]) offer(control, field.coverage !== null);
      offer(mostUncertainty, field.uncertainty !== null);
      [map.x.label, map.y.label, map.aspect, column.x.label] = [field.labels[0], field.labels[1], field.aspect, field.label];
      section.x.label = `Distance${field.isProfile ? "" : " from A to B"} (${field.lengthUnit})`;
      section.y.label = column.y.label = `Depth (${field.depthUnit})`;
      if (!field.isProfile) await cut(map, { part: "map", level: isDeep ? level.valueAsNumber : 0 });
      if (!isDeep) return void ([track, node] = [[], null]);

      const { left = 0, right = 0, first = 0, last = 0 } = rasters.get(map)?.grid ?? {};
      if (ends.length === 0) ends = [left, (first + last) / 2, right, (first + last) / 2];
      await cutSection();
      const middle = track[track.length >> 1];
      await drill(node?.x ?? middle[0], node?.y ?? middle[1]);
    },
    key({ key }) {
      if (field.isProfile || field.depths.length < 2 || !["ArrowUp", "ArrowDown"].includes(key)) return false;
      level.valueAsNumber += key === "ArrowUp" ? -1 : 1;
      slice();
      return true;
    },
  };
}
