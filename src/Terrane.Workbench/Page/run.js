// The Run and Cancel buttons, and the progress of a run.
import { ask } from "./api.js";
import { byId, tell } from "./dom.js";

/** @typedef {{state: string, text: string, fraction: number, isRunning: boolean}} Status */

/**
 * @param {string} command What a run does.
 * @param {() => Promise<void>} edits Settles when every edit so far is saved.
 * @param {() => Promise<void>} finished Shows the new results.
 */
export async function offerRun(command, edits, finished) {
  const run = byId("run"), cancel = byId("cancel"), progress = /** @type {HTMLProgressElement} */ (byId("progress"));

  /** @param {Status} status */
  async function follow(status) {
    while (status.isRunning) {
      [run.hidden, cancel.hidden, progress.hidden, progress.value] = [true, false, false, status.fraction];
      byId("stage").textContent = status.text;
      await new Promise((resolve) => setTimeout(resolve, 150));
      status = await ask("status");
    }
    [run.hidden, cancel.hidden, progress.hidden] = [false, true, true];
    tell(status.state === "cancelled" ? "Cancelled. Your edits are saved." : status.text, status.state === "failed");
    await finished();
    byId("stage").textContent = `Run ${status.state}`;
  }

  // The button names its command, since a newcomer cannot guess that on bare records it picks them.
  const verb = command.split(" ")[1];
  Object.assign(run, { hidden: false, title: command, textContent: verb === "run" ? "Run again" : `Run ${verb}` });
  run.onclick = async () => {
    tell("");
    await edits();
    await follow(await ask("run"));
  };
  cancel.onclick = () => ask("cancel");
  /** @type {Status} */
  const status = await ask("status");
  if (status.isRunning) await follow(status);
}
