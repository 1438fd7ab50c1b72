// What a check has found: faults with their cures, each symbol, and the parts of a sheet.
import * as api from "./api.js";
import { button, find, make, part, plural, say, sentence, showPicture } from "./dom.js";
import { selector } from "./source.js";

const MOST_LISTED = 30;
const THUMBNAIL_MM = 50;
/** @type {Record<string, string>} */
const NAMES = {
  qr: "QR Code", datamatrix: "Data Matrix", aztec: "Aztec Code", pdf417: "PDF417", maxicode: "MaxiCode", jab: "JAB Code",
  code128: "Code 128", code39: "Code 39", code93: "Code 93", codabar: "Codabar", ean13: "EAN-13", ean8: "EAN-8",
  upca: "UPC-A", upce: "UPC-E", itf: "ITF", itf14: "ITF-14", "gs1-128": "GS1-128", linear: "Linear barcode",
};

/**
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} show
 */
function list(id, items, show) {
  const rest = items.length > MOST_LISTED ? [make("li", "hint", `and ${items.length - MOST_LISTED} more`)] : [];
  part(id).replaceChildren(...items.slice(0, MOST_LISTED).map(show), ...rest);
}

/**
 * @param {api.Message} item
 * @param {string} kind
 * @param {api.Report} report
 * @param {(label: number) => void} turnTo
 */
function message(item, kind, report, turnTo) {
  const label = report.parts.findIndex(({ page }) => page === item.page) + 1;
  const place = report.labels > 1 && item.page > 0 && (item.row ? `Row ${item.row}` : `Page ${item.page}`);
  const select = item.directive && selector(item.directive);
  return make(
    "li", `finding ${kind}`,
    Boolean(item.directive) && make("span", "data", item.directive ?? ""),
    make("span", "", place && make("strong", "", `${place}: `), sentence(item.message)),
    select ? button("Show it in the text", select) : place && label > 0 && button("Show that label", () => turnTo(label)),
  );
}

/** @param {api.Encoded | api.Drawn} item */
function symbol(item) {
  const type = "type" in item ? item.type : item.kind;
  const module = item.module_dots > 0 && `Module ${plural(item.module_dots, "dot")}, ${Number(item.module_mm.toFixed(3))} mm`;
  const heading = make("span", "row", make("strong", "", NAMES[type] ?? type), module && make("span", "hint", module));
  if ("type" in item) return make("li", "finding", heading, make("span", "data", item.data), item.size !== "" && make("span", "hint", item.size));
  const fate = item.snapped ? "From the document, and redrawn on whole dots." : `From the document, and left as it is: ${item.reason}.`;
  return make("li", item.at_risk ? "finding warning" : "finding", heading, make("span", "hint", fate));
}

/**
 * @param {string} verdict
 * @param {string} [error]
 */
export function showNothing(verdict, error) {
  say(part("verdict"), verdict, error ? "bad" : "");
  for (const id of ["faults", "symbols", "notes"]) part(id).replaceChildren();
  if (error) part("faults").append(make("li", "finding fault", sentence(error)));
  part("sheet").hidden = true;
}

/**
 * Faults and warnings are those of the whole job, and the rest is of the page that the label comes from.
 * @param {api.Report} report
 * @param {number} label
 * @param {(label: number) => void} turnTo
 */
export function show(report, label, turnTo) {
  const page = report.parts[label - 1]?.page ?? 1;
  const here = (/** @type {api.Place} */ item) => item.page === page || item.page === 0;
  const warned = report.warnings.length ? `, with ${plural(report.warnings.length, "warning")}` : "";
  if (!report.ok) say(part("verdict"), `${plural(report.faults.length, "fault")} to put right`, "bad");
  else if (report.ready_made) say(part("verdict"), "Ready to send as it is", "good");
  else say(part("verdict"), `✓ ${plural(report.labels, "label")} ready${warned}`, "good");
  const troubles = [...report.faults.map((item) => ({ item, kind: "fault" })), ...report.warnings.map((item) => ({ item, kind: "warning" }))];
  list("faults", troubles, ({ item, kind }) => message(item, kind, report, turnTo));
  list("symbols", [...report.symbols.filter(here), ...report.drawn.filter(here)], symbol);
  list("notes", report.notes.filter(here), (item) => make("li", "hint", sentence(item.message)));
}

/** @type {{body: Blob, page: number, size: number[]} | null} */
let pictured = null;

/**
 * The page is drawn whole and small, on a label of its own shape.
 * @param {Blob} body
 * @param {number} page
 */
async function picturePage(body, page) {
  if (pictured?.body === body && pictured.page === page) return pictured.size;
  const whole = {
    model: "generic-color-300", "page-ranges": String(page), CropToLabel: "Off", "print-scaling": "fit",
    "orientation-requested": "portrait", BarcodeDirectives: "Off", SnapBarcodes: "Off",
  };
  const size = (await api.check(body, { ...whole, media: "50x50mm" })).parts[0]?.box.slice(2) ?? [];
  const media = `${size.map((side) => Math.max(12, (side * THUMBNAIL_MM) / Math.max(...size)).toFixed(1)).join("x")}mm`;
  await showPicture(find("sheet-picture", HTMLImageElement), await api.preview(body, { ...whole, media }));
  pictured = { body, page, size };
  return size;
}

/**
 * @param {HTMLElement} element
 * @param {number[]} box
 * @param {number[]} size
 */
function place(element, [left = 0, top = 0, right = 0, bottom = 0], [width = 1, height = 1]) {
  const sides = [top / height, 1 - right / width, 1 - bottom / height, left / width];
  element.classList.add("part");
  element.style.inset = sides.map((side) => `${Math.max(0, side) * 100}%`).join(" ");
  return element;
}

/**
 * Shows which parts of the label's page were taken, unless it is taken whole.
 * @param {api.Order} order
 * @param {api.Report} report
 * @param {number} label
 * @param {(label: number) => void} turnTo
 */
export async function showSheet({ body, query }, report, label, turnTo) {
  const current = report.parts[label - 1];
  const taken = report.parts.map((one, index) => ({ ...one, number: index + 1 })).filter(({ page }) => page === current?.page);
  const left = report.left_out.filter(({ page }) => page === current?.page);
  const noted = report.notes.some(({ page }) => page === current?.page) || Math.max(...(current?.box.slice(0, 2) ?? [0])) > 0;
  const size = current && typeof body !== "string" && !query.template && (taken.length > 1 || left.length > 0 || noted)
    ? await picturePage(body, current.page).catch(() => null)
    : null;
  const whole = taken.length === 1 && !left.length && [0, 0, ...(size ?? [])].every((side, i) => Math.abs(side - (current?.box[i] ?? 0)) < 1);
  part("sheet").hidden = !size || whole;
  if (!size || !current) return;
  const focused = part("sheet-parts").contains(document.activeElement);
  const frames = taken.map(({ box, number }) => {
    const frame = place(button("", () => turnTo(number)), box, size);
    frame.append(make("span", "", String(number)));
    frame.setAttribute("aria-label", `Label ${number}`);
    frame.setAttribute("aria-current", String(number === label));
    frame.tabIndex = number === label || taken.length < 5 ? 0 : -1;
    return frame;
  });
  part("sheet-parts").replaceChildren(...left.map(({ box }) => place(make("div", "left-out", make("span", "", "Left out")), box, size)), ...frames);
  if (focused) frames[taken.findIndex(({ number }) => number === label)]?.focus();
  const scale = Math.round(current.scale * 100);
  say(part("sheet-caption"), `${plural(taken.length, "label")} taken from page ${current.page}, at ${scale === 100 ? "full size" : `${scale} %`}`);
}
