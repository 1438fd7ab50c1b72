// The printer's state and its recent jobs.
import * as api from "./api.js";
import { button, make, part, plural, say, sentence } from "./dom.js";

const JOBS_SHOWN = 8;
/** @type {Record<string, [string, string]>} */
const STATES = {
  incoming: ["Arriving", ""], held: ["Held", "warn"], pending: ["Waiting", "warn"], processing: ["Printing", "good"],
  completed: ["Sent", "good"], canceled: ["Cancelled", ""], failed: ["Failed", "bad"],
};
/** @type {Record<string, string>} */
const TROUBLES = {
  "media-empty-error": "Out of labels", "cover-open-error": "Cover open", "media-needed-error": "Wrong roll",
  "media-jam-error": "Jammed", "marker-supply-empty-error": "Out of ribbon", "offline-report": "Not reachable", paused: "Paused",
};

/** @type {Map<number, {shown: string, item: HTMLElement}>} */
let rows = new Map();

/** @param {api.Job} job */
export const hasEnded = (job) => ["completed", "canceled", "failed"].includes(job.state);

/** @param {string} text */
export function showAlarm(text) {
  say(part("alarm"), text);
  part("alarm").hidden = !text;
}

/** @param {api.Printer} printer */
export function showPrinter({ name, state, reasons, message }) {
  const trouble = reasons.map((reason) => TROUBLES[reason]).find(Boolean) ?? "Stopped";
  const text = state === "stopped" ? trouble : state === "processing" ? "Printing" : "Ready";
  say(part("printer-state"), `${name}: ${text}`, state === "stopped" ? "pill bad" : "pill good");
  showAlarm(sentence(message));
  document.title = `${state === "stopped" ? trouble : "Labels"} · dotpitch`;
}

/**
 * @param {api.Job} job
 * @param {api.Printer} printer
 * @param {() => void} changed
 */
function row(job, printer, changed) {
  const [state, tone] = STATES[job.state] ?? [job.state, ""];
  const time = new Date(job.created * 1000).toLocaleTimeString([], { hour: "2-digit", minute: "2-digit" });
  const count = job.total > job.labels ? `${job.labels} of ${plural(job.total, "label")}` : plural(job.labels, "label");
  const cancel = button("Cancel", () => api.cancel(job.id).then(changed, changed));
  cancel.setAttribute("aria-label", `Cancel job ${job.id}`);
  const view = Object.assign(make("a", "", "View"), { href: `/api/label?id=${job.id}`, target: "_blank" });
  return make(
    "li", "",
    make("strong", "", job.title),
    make("span", `pill ${tone}`, printer.kind === "preview" && job.state === "completed" ? "Kept" : state),
    make("span", "hint", `Job ${job.id} · ${time} · ${count}`),
    hasEnded(job) ? printer.kind === "preview" && job.labels > 0 && view : cancel,
    job.state === "failed" && make("p", "bad", sentence(job.message)),
    ...job.warnings.filter((warning, index) => !job.warnings[index + 1]?.startsWith(warning)).slice(-2).map((warning) => make("p", "hint", sentence(warning))),
  );
}

/**
 * A row that has not changed stays in place, so that its button keeps the focus.
 * @param {api.Job[]} jobs
 * @param {api.Printer} printer
 * @param {() => void} changed
 */
export function showJobs(jobs, printer, changed) {
  const before = rows;
  rows = new Map();
  for (const job of jobs.filter((one, index) => index < JOBS_SHOWN || !hasEnded(one))) {
    const shown = JSON.stringify(job);
    const old = before.get(job.id);
    rows.set(job.id, old?.shown === shown ? old : { shown, item: row(job, printer, changed) });
  }
  const list = part("jobs");
  const focused = [...before].find(([, { item }]) => item.contains(document.activeElement))?.[0];
  for (const [id, old] of before) if (rows.get(id) !== old) old.item.remove();
  [...rows.values()].forEach(({ item }, index) => {
    if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
  });
  if (focused && rows.get(focused) !== before.get(focused)) rows.get(focused)?.item.querySelector("button")?.focus();
  part("no-jobs").hidden = rows.size > 0;
}
