// Elements and controls. Text goes in only as text nodes, so no name from a file can become markup.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} [properties]
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return /** @type {HTMLElementTagNameMap[K]} */ (made);
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text @param {boolean} [isError] */
export function tell(text, isError = false) {
  byId("message-text").textContent = text;
  Object.assign(byId("message"), { hidden: text === "", className: isError ? "error" : "" });
}

/** @param {string} text */
export function readOut(text) {
  byId("readout").textContent = text;
}

/** @param {number | null | undefined} value @param {number} [digits] */
export const short = (value, digits = 4) =>
  typeof value === "number" && Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : "–";

/** The row of controls above the plots. */
export class Tools {
  /** @param {HTMLElement} row */
  constructor(row) {
    this.row = row;
  }

  /** @param {string} label @param {Record<string, string>} choices @param {() => void} [changed] */
  choice(label, choices, changed) {
    const options = Object.entries(choices).map(([value, text]) => element("option", { value }, text));
    return this.#labelled(label, element("select", { onchange: changed }, ...options));
  }

  /** @param {string} label @param {() => void} [changed] */
  number(label, changed) {
    return this.#labelled(label, element("input", { type: "number", min: "0", step: "any", onchange: changed }));
  }

  /** @param {string} label @param {string} placeholder @param {() => void} [changed] */
  text(label, placeholder, changed) {
    return this.#labelled(label, element("input", { type: "text", placeholder, maxLength: 60, onchange: changed }));
  }

  /** @param {string} label @param {number} min @param {number} max @param {number} step @param {() => void} changed */
  slider(label, min, max, step, changed) {
    const range = { type: "range", min: String(min), max: String(max), step: String(step), value: "0" };
    return this.#labelled(label, element("input", { ...range, oninput: changed }));
  }

  /** @param {string} label @param {boolean} checked @param {() => void} changed */
  check(label, checked, changed) {
    return this.#labelled(label, element("input", { type: "checkbox", checked, onchange: changed }));
  }

  /** @param {string} label @param {() => void} pressed */
  button(label, pressed) {
    return this.row.appendChild(element("button", { onclick: pressed }, label));
  }

  note() {
    return this.row.appendChild(element("span"));
  }

  /** @template {HTMLElement} T @param {string} label @param {T} control */
  #labelled(label, control) {
    control.ariaLabel = label;
    this.row.append(element("label", {}, label, control));
    return control;
  }
}

/** Shows or hides a control with its label. @param {HTMLElement} control @param {boolean} isShown */
export function offer(control, isShown) {
  /** @type {HTMLElement} */ (control.parentElement).hidden = !isShown;
}
