// The tabs, the list of records, and the order in which edits are saved.
import { ask } from "./api.js";
import { dispersion } from "./dispersion.js";
import { byId, element, readOut, tell, Tools } from "./dom.js";
import { gathers } from "./gathers.js";
import { models } from "./models.js";
import { offerRun } from "./run.js";
import { section } from "./section.js";
import { teleseisms } from "./teleseisms.js";
import { velocities } from "./velocities.js";

/**
 * What a view is given.
 * @typedef {object} Bench
 * @property {Tools} tools
 * @property {HTMLElement} plots
 * @property {(name: string, values?: object) => Promise<any>} ask A request about the record in sight.
 * @property {(values: object) => Promise<void>} edit Saves an edit, and shows the record again.
 */
/**
 * @typedef {object} View
 * @property {string} help
 * @property {(data: any, isNew: boolean) => void | Promise<void>} show Draws a record, or the same one after a change.
 * @property {(event: KeyboardEvent) => boolean} [key] Whether it used the key.
 */

/** @type {Record<string, (bench: Bench) => View>} */
const KINDS = { gathers, dispersion, teleseisms, velocities, section, models };

const items = /** @type {HTMLSelectElement} */ (byId("items"));
/** @type {{title: string, command: string | null, views: {kind: string, title: string}[]}} */
const desk = await ask("desk");
/** @type {{view: number, item: number, page: View | null, table: string | null}} */
let current = { view: -1, item: 0, page: null, table: null };
let queue = Promise.resolve(), waiting = 0;

/** Does things one after another, in the order in which they were asked for. @param {() => Promise<void>} work */
function inTurn(work) {
  waiting++;
  document.body.classList.add("busy");
  return queue = queue.then(work).catch((error) => tell(error.message, true))
    .finally(() => document.body.classList.toggle("busy", --waiting > 0));
}

/** @param {boolean} isNew */
async function show(isNew) {
  const data = await ask("show", { view: current.view, item: current.item });

  // A later edit is on its way, and this answer would take it off the screen for a moment.
  if (isNew || waiting <= 1) await current.page?.show(data, isNew);
}

/** @param {number} view @param {number} item */
async function go(view, item) {
  if (view !== current.view) await openView(view);
  current.item = items.selectedIndex = Math.max(0, Math.min(item, items.length - 1));
  await show(true);
  explain();
}

function explain() {
  byId("help").textContent = `${current.page?.help} Drag to pan, and turn the wheel to zoom (over an axis, that one alone). `
    + "Home shows all; Page Up and Page Down go through the list.";
}

/** @param {number} view */
async function openView(view) {
  [...byId("tabs").children].forEach((tab, index) => tab.ariaCurrent = String(index === view));
  for (const id of ["tools", "plots", "items", "help", "saved"]) byId(id).replaceChildren();
  readOut("Reading…");
  const place = current = /** @type {typeof current} */ ({ view, item: 0, page: null, table: null });
  /** @type {{items: string[], table: string | null}} */
  const list = await ask("items", { view }).finally(() => readOut(""));
  for (const name of list.items) items.append(element("option", { title: name }, name));
  place.table = list.table;
  place.page = KINDS[desk.views[view].kind]({
    tools: new Tools(byId("tools")),
    plots: byId("plots"),
    ask: (name, values) => ask(name, { ...values, view, item: place.item }),
    edit: (values) => change("edit", { ...values, view, item: place.item }),
  });
  explain();
  byId("saved").textContent = list.table ? `Edits go to ${list.table}` : "";
}

/** @param {{canUndo: boolean, canRedo: boolean}} history */
function offerHistory({ canUndo, canRedo }) {
  byId("undo").toggleAttribute("disabled", !canUndo);
  byId("redo").toggleAttribute("disabled", !canRedo);
}

/** @param {string} name @param {object} [values] */
function change(name, values = {}) {
  const request = structuredClone(values);
  return inTurn(async () => {
    byId("saved").textContent = "Saving…";
    /** @type {{place: {view: number, item: number} | null, table: string | null, canUndo: boolean, canRedo: boolean}} */
    const history = await ask(name, request).catch(async (error) => {
      byId("saved").textContent = "Not saved";
      await show(false);
      throw error;
    });
    const { view, item } = history.place ?? current;
    await (view === current.view && item === current.item ? show(false) : go(view, item));
    offerHistory(history);
    byId("saved").textContent = history.table ? `Saved in ${history.table}` : current.table && `Edits go to ${current.table}`;
    if (name === "edit" && byId("message").className === "error") tell("");
  });
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.target instanceof HTMLInputElement && ["text", "number"].includes(event.target.type)) return false;
  const letter = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey)
    return ["z", "y"].includes(letter) && !!change(letter === "y" || event.shiftKey ? "redo" : "undo");
  if (event.key === "PageDown" || event.key === "PageUp")
    return !!inTurn(() => go(current.view, current.item + (event.key === "PageDown" ? 1 : -1)));
  return event.target instanceof HTMLCanvasElement && !!current.page?.key?.(event);
}

addEventListener("unhandledrejection", (event) => tell(event.reason.message, true));
addEventListener("keydown", (event) => press(event) && event.preventDefault());
document.title = `${desk.title} – Terrane`;
byId("title").textContent = desk.title;
for (const [view, { title }] of desk.views.entries())
  byId("tabs").append(element("button", { onclick: () => inTurn(() => go(view, 0)) }, title));
byId("undo").onclick = () => change("undo");
byId("redo").onclick = () => change("redo");
byId("dismiss").onclick = () => tell("");
items.onchange = () => {
  const item = items.selectedIndex;
  inTurn(() => go(current.view, item));
};
await inTurn(() => go(0, 0));
offerHistory(await ask("history"));
if (desk.command) await offerRun(desk.command, () => queue, () => change("history"));
