// The printer, its stock, and its options.
import { find, make, memory, part, plural, say } from "./dom.js";

/** @typedef {import("./api.js").Printer} Printer */

/** The options that are most often wanted come first. */
const FIRST = ["Darkness", "zePrintRate", "BarcodeSize", "orientation-requested", "OffsetX", "OffsetY", "CropToLabel", "SheetRest"];
/** A print dialog has this one of its own, so no printer lists it. */
const TURN = {
  name: "orientation-requested", text: "Turn the Page", default: "none", custom: false,
  choices: [
    { name: "none", text: "Automatic" }, { name: "portrait", text: "No" }, { name: "landscape", text: "To the Left" },
    { name: "reverse-landscape", text: "To the Right" }, { name: "reverse-portrait", text: "Upside Down" },
  ],
};

const choice = find("printer", HTMLSelectElement);
const stock = find("stock", HTMLSelectElement);

/** @type {Printer[]} */
let printers = [];
let shown = "";
/** @type {() => void} */
let changed = () => undefined;

export const printer = () => printers.find(({ name }) => name === choice.value);

/** The options that differ from the printer's defaults. */
function chosenOptions() {
  /** @type {import("./api.js").Query} */
  const options = {};
  for (const control of part("options").querySelectorAll("select, input")) {
    if (!(control instanceof HTMLSelectElement || control instanceof HTMLInputElement)) continue;
    const value = control.value.trim();
    if (value && value !== control.dataset.usual) options[control.name] = value;
  }
  return options;
}

/** @returns {import("./api.js").Query} */
export const query = () => ({ printer: choice.value, ...(stock.value && { media: stock.value }), ...chosenOptions() });

/** @param {import("./api.js").Option} option */
function optionField(option) {
  const choices = option.choices.map(({ name, text }) => new Option(text, name, false, name === option.default));
  const control = option.custom ? make("input", "") : make("select", "", ...choices);
  control.name = option.name;
  control.dataset.usual = option.default;
  if (!(control instanceof HTMLInputElement)) return make("label", "field", option.text, control);
  control.placeholder = option.default;
  control.setAttribute("list", `choices-${option.name}`);
  const list = Object.assign(make("datalist", "", ...choices), { id: `choices-${option.name}` });
  return make("label", "field", option.text, control, list);
}

function optionsChanged() {
  const count = Object.keys(chosenOptions()).length;
  part("changed").hidden = !count;
  say(part("changed"), plural(count, "change"), "pill warn");
  changed();
}

function showOptions() {
  const options = [TURN, ...(printer()?.options.filter(({ choices, custom }) => custom || choices.length > 1) ?? [])];
  const rank = (/** @type {{name: string}} */ { name }) => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
  part("options").replaceChildren(...options.sort((a, b) => rank(a) - rank(b)).map(optionField));
  optionsChanged();
}

function showPrinter() {
  const current = printer();
  if (!current) return;
  const sizes = current.stock.some(({ name }) => name === current.media)
    ? current.stock
    : [{ name: current.media, text: current.media.split("_").pop() || "As set in the printer" }, ...current.stock];
  // The stock that was chosen here counts only until somebody sets another for the printer.
  const remembered = memory.get(`stock ${current.name} ${current.media}`);
  const wanted = sizes.some(({ name }) => name === remembered) ? remembered : current.media;
  stock.replaceChildren(...sizes.map(({ name, text }) => new Option(text, name, false, name === wanted)));
  say(part("printer-uri"), current.uri);
  find("printer-settings", HTMLAnchorElement).href = current.settings;
  part("printer-settings").hidden = current.kind === "queue";
  showOptions();
}

/**
 * The controls are made again only if a printer's description has changed, so that a choice is not disturbed.
 * @param {Printer[]} latest
 */
export function update(latest) {
  const wanted = choice.value || memory.get("printer");
  printers = latest;
  const description = JSON.stringify(latest.map((one) => [one.name, one.media, one.stock, one.options]));
  if (description === shown) return;
  shown = description;
  const title = (/** @type {Printer} */ one) => `${one.name} · ${one.kind === "preview" ? "pictures only" : one.description}`;
  choice.replaceChildren(...latest.map((one) => new Option(title(one), one.name, false, one.name === wanted)));
  showPrinter();
}

/** @param {() => void} onChange */
export function start(onChange) {
  changed = onChange;
  choice.addEventListener("change", () => {
    memory.set("printer", choice.value);
    showPrinter();
  });
  stock.addEventListener("change", () => {
    memory.set(`stock ${choice.value} ${printer()?.media}`, stock.value);
    changed();
  });
  part("options").addEventListener("input", optionsChanged);
  part("options-reset").addEventListener("click", showOptions);
}
