// The page as a whole, and the Print button.
import * as api from "./api.js";
import { find, part, plural, say, sentence } from "./dom.js";
import * as jobs from "./jobs.js";
import * as preview from "./preview.js";
import * as settings from "./settings.js";
import * as source from "./source.js";

const BUSY_MS = 400;
const IDLE_MS = 2000;

const bar = find("bar", HTMLFormElement);
const copies = find("copies", HTMLInputElement);
const printButton = find("print", HTMLButtonElement);

/** @type {api.Report | null} */
let report = null;
let sending = false;
/** The job that this page sent last, until it has ended. */
let followed = 0;
let timer = 0;

function showButton() {
  const count = (report?.labels ?? 0) * (copies.valueAsNumber || 1);
  const counted = count > 0 && !preview.order()?.query["copies-from"];
  printButton.disabled = !report || (!report.ok && settings.query().BarcodeErrors !== "Mark");
  say(part("print-text"), sending ? "Sending…" : counted && !printButton.disabled ? `Print ${plural(count, "label")}` : "Print");
}

/** @param {api.Job} job */
function showOutcome(job) {
  const kept = settings.printer()?.kind === "preview";
  if (job.state === "completed") say(part("outcome"), `✓ Job ${job.id}: ${plural(job.labels, "label")} ${kept ? "kept" : "sent"}`, "good");
  else if (job.state === "failed") say(part("outcome"), `Job ${job.id} failed. ${sentence(job.message)}`, "bad");
  else if (job.state === "canceled") say(part("outcome"), `Job ${job.id} was cancelled`, "");
  else say(part("outcome"), `Job ${job.id} is ${job.state === "processing" ? "printing…" : "waiting for the printer"}`, "");
  if (jobs.hasEnded(job) && followed === job.id) followed = 0;
}

async function poll() {
  clearTimeout(timer);
  try {
    settings.update(await api.printers());
    const printer = settings.printer();
    if (printer) {
      jobs.showPrinter(printer);
      jobs.showJobs(await api.jobs(printer.name), printer, poll);
    }
    if (followed) showOutcome(await api.job(followed));
  } catch {
    say(part("printer-state"), "No connection", "pill bad");
    jobs.showAlarm("The server does not answer. This page goes on trying.");
  }
  clearTimeout(timer);
  timer = setTimeout(poll, followed ? BUSY_MS : IDLE_MS);
}

/** The server checks the job again, so a job that was edited a moment ago can be sent without waiting. */
async function print() {
  const order = preview.order();
  if (!order || sending || (printButton.disabled && preview.isCurrent()) || !bar.reportValidity()) return;
  sending = true;
  showButton();
  try {
    followed = await api.print({ ...order, query: { ...order.query, copies: String(copies.valueAsNumber) } });
    await poll();
  } catch (error) {
    const unsure = error instanceof api.Refusal && error.status === 0;
    const fate = unsure ? "The job may not have arrived; look at the recent jobs before you print it again." : "Nothing was printed.";
    say(part("outcome"), `${fate} ${sentence(api.reason(error))}`, "bad");
  }
  // The second click of a double click must not print again.
  await new Promise((resolve) => setTimeout(resolve, BUSY_MS));
  sending = false;
  showButton();
}

/** @param {boolean} anew */
function changed(anew) {
  if (!followed) say(part("outcome"), "");
  preview.update(anew);
}

bar.addEventListener("submit", (event) => {
  event.preventDefault();
  print();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  if (!event.repeat) print();
});
copies.addEventListener("input", showButton);
preview.start((latest) => {
  report = latest;
  showButton();
});
settings.start(() => changed(false));
part("printer").addEventListener("change", poll);
source.start(changed);
poll();
