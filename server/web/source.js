// What to print: typed text, a file, or a template with its data.
import * as api from "./api.js";
import { find, make, memory, part, say, sentence } from "./dom.js";

const SAMPLE = "Order 1042\nShelf B-17, 3 items\n\n[[code128: ORDER-1042]]\n\n[[qr: https://example.org/o/1042]]\n";
const MOST_PAGES = 200000;
const TABS = ["text", "file", "template"];

const text = find("text", HTMLTextAreaElement);
const choice = find("template", HTMLSelectElement);
const serial = find("serial", HTMLInputElement);
const copiesFrom = find("copies-from", HTMLInputElement);
const keepName = find("keep-name", HTMLInputElement);

let tab = "text";
/** @type {{file: File | null, rows: File | null}} */
const files = { file: null, rows: null };
/** @type {api.Template[]} */
let templates = [];
/** @type {(anew: boolean) => void} */
let changed = () => undefined;

const template = () => templates.find(({ name }) => name === choice.value);
const fieldInputs = () => [...part("fields").querySelectorAll("input")];

/**
 * Each row takes one serial number, so a form is sent once for each of the range. The server judges the range itself.
 * @param {string} range
 */
function serialCount(range) {
  const [first, last] = range.split("..").map((end) => /(\d+)\D*$/.exec(end)?.[1]);
  return first && last ? Math.min(Math.max(Number(BigInt(last) - BigInt(first)) + 1, 1), MOST_PAGES + 1) : 1;
}

/** @returns {api.Order | null} */
function templateOrder() {
  const chosen = template();
  if (!chosen) return null;
  /** @type {api.Query} */
  const query = { template: chosen.name };
  if (chosen.serial && serial.value.trim()) query.serial = serial.value.trim();
  if (files.rows && copiesFrom.value.trim()) query["copies-from"] = copiesFrom.value.trim();
  if (files.rows) return { body: files.rows, query, title: `${chosen.name}: ${files.rows.name}` };
  const inputs = fieldInputs();
  const first = inputs.find((input) => input.value)?.value ?? query.serial;
  if (!first && (inputs.length || chosen.serial)) return null;
  const row = Object.fromEntries(inputs.map((input) => [input.name, input.value]));
  const body = inputs.length ? JSON.stringify(Array(serialCount(query.serial ?? "")).fill(row)) : "";
  return { body, query, title: first ? `${chosen.name}: ${first}` : chosen.name };
}

/** @returns {api.Order | null} */
export function order() {
  if (tab === "template") return templateOrder();
  if (tab === "file") return files.file && { body: files.file, query: {}, title: files.file.name };
  const title = text.value.trim().split("\n")[0]?.slice(0, 60);
  return title ? { body: text.value, query: {}, title } : null;
}

export function invitation() {
  if (tab === "template") return template() ? "Fill in the fields, or drop a spreadsheet." : "There is no template to show.";
  return tab === "file" ? "Drop a file anywhere on this page." : "Start typing, and the label appears here.";
}

/**
 * @param {string} directive as a message quotes it, which may cut it short
 * @returns {(() => void) | null} what selects it in the text
 */
export function selector(directive) {
  const start = tab === "text" ? text.value.indexOf(directive.replace(/(\.\.\.|…)(]])?$/, "")) : -1;
  if (start < 0) return null;
  const end = text.value.indexOf("]]", start);
  return () => {
    text.focus();
    text.setSelectionRange(start, end < 0 ? text.value.length : end + 2);
  };
}

/** @param {string} name */
function showTab(name) {
  tab = name;
  for (const other of TABS) {
    part(`tab-${other}`).setAttribute("aria-selected", String(other === name));
    part(`tab-${other}`).tabIndex = other === name ? 0 : -1;
    part(`panel-${other}`).hidden = other !== name;
  }
  part("keep").hidden = name === "template";
  memory.set("tab", name);
  changed(true);
}

function showFiles() {
  const fields = template()?.fields ?? [];
  say(part("file-name"), files.file?.name ?? "Drop a file here, or choose one");
  say(part("rows-name"), files.rows?.name ?? "Or drop a spreadsheet");
  say(part("rows-hint"), `A label for each row. CSV, Excel or ODS with the columns ${fields.join(", ")}.`);
  part("file-name").parentElement?.classList.toggle("filled", Boolean(files.file));
  part("rows-drop").classList.toggle("filled", Boolean(files.rows));
  part("rows-drop").hidden = !fields.length && !files.rows;
  part("file-clear").hidden = !files.file;
  part("rows-options").hidden = !files.rows;
  part("fields").hidden = Boolean(files.rows) || !fields.length;
}

/**
 * @param {"file" | "rows"} kind
 * @param {File | null} file
 */
function setFile(kind, file) {
  files[kind] = file;
  showFiles();
  showTab(kind === "file" ? "file" : "template");
}

/** @param {File} file */
function takeFile(file) {
  const isTable = /\.(csv|tsv|xlsx|ods|jsonl?)$/i.test(file.name) || (tab === "template" && /\.txt$/i.test(file.name));
  setFile(isTable && template() ? "rows" : "file", file);
}

function showFields() {
  const before = new Map(fieldInputs().map((input) => [input.name, input.value]));
  const fields = (template()?.fields ?? []).map((name) => {
    const input = Object.assign(make("input", ""), { name, value: before.get(name) ?? "", autocomplete: "off" });
    return make("label", "field", name, input);
  });
  part("fields").replaceChildren(...fields);
  part("serial-field").hidden = !template()?.serial;
  showFiles();
}

/** @param {string | null} wanted */
async function loadTemplates(wanted) {
  const found = (await api.templates().catch(() => templates)).filter(({ kind }) => kind !== "picture");
  if (JSON.stringify(found) !== JSON.stringify(templates) || !templates.length || wanted !== choice.value) {
    templates = found;
    choice.replaceChildren(...templates.map(({ name }) => new Option(name, name, false, name === wanted)));
    part("no-templates").hidden = templates.length > 0;
    part("template-form").hidden = !templates.length;
    showFields();
    if (tab === "template") changed(true);
  }
}

/** @param {SubmitEvent} event */
async function keep(event) {
  event.preventDefault();
  const body = order()?.body;
  const name = keepName.value.trim();
  if (!body) return say(part("keep-message"), "Type a label or choose a file first.", "bad");
  if (templates.some((other) => other.name === name) && !confirm(`Replace the template ${name}?`)) return;
  try {
    await api.keepTemplate(name, body);
    await loadTemplates(name);
    say(part("keep-message"), `It is kept as ${name}.`, "hint");
    memory.set("template", choice.value);
    showTab("template");
    choice.focus();
  } catch (error) {
    say(part("keep-message"), sentence(api.reason(error)), "bad");
  }
}

/** Selected text becomes the barcode's data. @param {HTMLElement} source */
function insertDirective({ dataset }) {
  const { selectionStart: start, selectionEnd: end, value } = text;
  const data = value.slice(start, end) || (dataset.sample ?? "");
  const opening = `${start && value[start - 1] !== "\n" && start === end ? "\n" : ""}[[${dataset.type}: `;
  text.focus();
  text.setRangeText(`${opening}${data}]]${start === end ? "\n" : ""}`);
  text.setSelectionRange(start + opening.length, start + opening.length + data.length);
  text.dispatchEvent(new Event("input"));
}

function watchTabs() {
  TABS.forEach((name, index) => {
    part(`tab-${name}`).addEventListener("click", () => showTab(name));
    part(`tab-${name}`).addEventListener("keydown", ({ key }) => {
      const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? TABS.length - 1 : 0;
      if (!step) return;
      const next = part(`tab-${TABS[(index + step) % TABS.length]}`);
      next.focus();
      next.click();
    });
  });
  part("tab-template").addEventListener("click", () => loadTemplates(choice.value));
}

function watchFiles() {
  for (const kind of /** @type {const} */ (["file", "rows"])) {
    const input = find(kind, HTMLInputElement);
    input.addEventListener("change", () => {
      if (input.files?.[0]) setFile(kind, input.files[0]);
      input.value = "";
    });
    part(`${kind}-clear`).addEventListener("click", () => {
      setFile(kind, null);
      input.focus();
    });
  }
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    takeFile(event.dataTransfer.files[0]);
  });
  // Cells copied from a spreadsheet come with a picture of themselves, which is not what is meant.
  document.addEventListener("paste", ({ clipboardData }) => {
    if (clipboardData?.files[0] && !clipboardData.types.includes("text/plain")) takeFile(clipboardData.files[0]);
  });
}

/** @param {(anew: boolean) => void} onChange is told whether it is another job, or an edit of the same one */
export function start(onChange) {
  changed = onChange;
  text.value = memory.get("text") ?? SAMPLE;
  text.addEventListener("input", () => {
    memory.set("text", text.value);
    changed(false);
  });
  for (const insert of part("inserts").querySelectorAll("button")) insert.addEventListener("click", () => insertDirective(insert));
  choice.addEventListener("change", () => {
    memory.set("template", choice.value);
    showFields();
    changed(true);
  });
  for (const input of [part("fields"), serial, copiesFrom]) input.addEventListener("input", () => changed(false));
  part("keep-form").addEventListener("submit", keep);
  watchTabs();
  watchFiles();
  showTab(TABS.find((name) => name === memory.get("tab")) ?? "text");
  if (tab === "text" && matchMedia("(hover: hover)").matches) text.focus();
  loadTemplates(memory.get("template"));
}
