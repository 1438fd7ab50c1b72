// The label as it will print, kept up with every change.
import * as api from "./api.js";
import { find, part, say, showPicture } from "./dom.js";
import * as findings from "./findings.js";
import * as settings from "./settings.js";
import * as source from "./source.js";

const image = find("label", HTMLImageElement);
const numberInput = find("number", HTMLInputElement);

/** @type {api.Report | null} */
let report = null;
let label = 1;
let needsCheck = false;
let needsPicture = false;
let working = false;
/** @type {(report: api.Report | null) => void} */
let checked = () => undefined;

/** @returns {api.Order | null} */
export function order() {
  const what = settings.printer() && source.order();
  return what ? { ...what, query: { ...settings.query(), ...what.query } } : null;
}

/** @param {string} text */
function showBlank(text) {
  image.hidden = true;
  part("blank").hidden = false;
  say(part("blank"), text);
  say(part("measure"), "");
}

function showPager() {
  const count = report?.labels ?? 0;
  const row = report?.parts[label - 1]?.row;
  part("pager").classList.toggle("single", count < 2);
  numberInput.max = String(Math.max(count, 1));
  if (document.activeElement !== numberInput) numberInput.value = String(label);
  say(part("count"), `of ${count.toLocaleString("en")}${row && row !== label ? ` · row ${row}` : ""}`);
}

/** Zoomed, each dot is a whole number of the screen's pixels. */
function showZoom() {
  const zoomed = part("zoom").getAttribute("aria-pressed") === "true";
  part("stage").classList.toggle("zoomed", zoomed);
  image.style.width = zoomed ? `${(image.naturalWidth * Math.round(2 * devicePixelRatio)) / devicePixelRatio}px` : "";
}

/**
 * A barcode with a fault is shown as a crossed box. Of a template's rows, only the one in view is drawn.
 * @param {api.Order} job
 * @param {number} number
 */
function fetchPicture({ body, query }, number) {
  const page = query.template && !needsCheck ? report?.parts[number - 1]?.page : undefined;
  const first = page ? (report?.parts.findIndex((one) => one.page === page) ?? 0) : 0;
  const which = { label: String(number - first), ...(page && { "page-ranges": String(page) }) };
  return api.preview(body, { ...query, ...which, BarcodeErrors: "Mark" }).catch(() => null);
}

/**
 * @param {Blob | null} picture
 * @param {number} number
 */
async function showLabel(picture, number) {
  if (!picture) {
    const why = report?.ready_made ? "This file is in the printer's own language, so only the printer can draw it." : "";
    return showBlank(why || "This label cannot be shown.");
  }
  await showPicture(image, picture);
  image.alt = `Label ${number} as it will print`;
  image.hidden = false;
  part("blank").hidden = true;
  say(part("measure"), `${image.naturalWidth} × ${image.naturalHeight} dots, exactly as they go to the printer`);
  showZoom();
}

/** @param {api.Order} job */
async function refresh(job) {
  let number = label;
  const checking = needsCheck;
  const early = checking && !job.query.template ? fetchPicture(job, number) : null;
  needsCheck = needsPicture = false;
  if (checking) {
    report = await api.check(job.body, job.query);
    label = Math.min(label, Math.max(report.labels, 1));
    checked(report);
  }
  if (!report) return;
  const picture = early && number === label ? early : fetchPicture(job, (number = label));
  showPager();
  findings.show(report, number, turnTo);
  await showLabel(await picture, number);
  if (!needsCheck && !needsPicture) await findings.showSheet(job, report, number, turnTo);
}

/**
 * @param {string} blank
 * @param {string} [error]
 */
function showNothing(blank, error) {
  report = null;
  showBlank(blank);
  showPager();
  findings.showNothing(error ? "This cannot be printed" : "Nothing to print yet", error);
  checked(null);
}

/** One request is under way at a time, and the next is for whatever has been typed by then. */
async function work() {
  if (working) return;
  working = true;
  image.classList.add("stale");
  while (needsCheck || needsPicture) {
    const job = order();
    if (!job) {
      needsCheck = needsPicture = false;
      showNothing(source.invitation());
      break;
    }
    if (image.hidden) say(part("blank"), "Drawing the label…");
    await refresh(job).catch((error) => {
      showNothing("This label cannot be shown.", api.reason(error));
      if (error instanceof api.Refusal && [0, 429].includes(error.status)) setTimeout(() => report || update(false), 2000);
    });
  }
  image.classList.remove("stale");
  working = false;
}

/** @param {number} number */
function turnTo(number) {
  label = Math.min(Math.max(Math.round(number) || 1, 1), Math.max(report?.labels ?? 1, 1));
  needsPicture = true;
  showPager();
  work();
}

/** @param {boolean} anew whether it is another job, which is shown from its first label */
export function update(anew) {
  if (anew) label = 1;
  needsCheck = true;
  work();
}

/** Whether what is shown is of the job as it stands. */
export const isCurrent = () => !working;

/** @param {(report: api.Report | null) => void} onReport */
export function start(onReport) {
  checked = onReport;
  part("previous").addEventListener("click", () => turnTo(label - 1));
  part("next").addEventListener("click", () => turnTo(label + 1));
  numberInput.addEventListener("input", () => turnTo(numberInput.valueAsNumber));
  numberInput.addEventListener("blur", showPager);
  part("stage").addEventListener("keydown", ({ key }) => {
    if (part("stage").classList.contains("zoomed")) return;
    if (key === "ArrowLeft" || key === "ArrowRight") turnTo(label + (key === "ArrowLeft" ? -1 : 1));
  });
  part("zoom").addEventListener("click", () => {
    part("zoom").setAttribute("aria-pressed", String(part("zoom").getAttribute("aria-pressed") !== "true"));
    showZoom();
  });
}
