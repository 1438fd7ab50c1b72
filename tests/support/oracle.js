// Serves zxing-wasm, zpl-renderer-js and bwip-js to the tests, so that each is loaded once.
// A request is a line of words and then a body, whose size is the first word:
//   SIZE read WIDTH HEIGHT pure|search FORMATS   8-bit grey pixels; the answer has a row per symbol
//   SIZE zpl WIDTH_MM HEIGHT_MM DOTS_PER_MM      ZPL; the answer has a row per label, a PNG
//   SIZE bwip                                    bwip-js' options as JSON; one row: its symbol or its error, as JSON
// An answer is a line with the number of rows, then a line for each field of each row, in hexadecimal.
"use strict";
const fs = require("node:fs");

// Left alone, zxing-wasm would fetch its WebAssembly from the network.
let zxing;
function loadZxing() {
  const module = require("zxing-wasm/reader");
  const wasmBinary = fs.readFileSync(require.resolve("zxing-wasm/reader/zxing_reader.wasm"));
  module.prepareZXingModule({ overrides: { wasmBinary } });
  return module;
}

async function read(grey, width, height, mode, formats) {
  zxing ??= loadZxing();
  const picture = Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), grey]);
  const results = await zxing.readBarcodes(picture, {
    formats: formats.split(","),
    isPure: mode === "pure",
    eanAddOnSymbol: "Read",
    textMode: "Plain",
  });
  return results.map((result) => {
    const { topLeft, topRight, bottomRight, bottomLeft } = result.position;
    const corners = [topLeft, topRight, bottomRight, bottomLeft].flatMap(({ x, y }) => [x, y]);
    return [
      result.format, result.bytes, result.bytesECI, result.text, result.symbologyIdentifier,
      result.sequenceIndex + 1, Math.max(result.sequenceSize, 0), result.sequenceId, Number(result.readerInit),
      result.extra, result.rotation, corners.join(" "),
    ];
  });
}

async function zpl(body, ...size) {
  globalThis.crypto ??= require("node:crypto").webcrypto; // Go's runtime needs it, and Node 18 lacks it
  const { api } = await require("zpl-renderer-js").ready;
  const labels = await api.zplToBase64MultipleAsync(body.toString("latin1"), ...size.map(Number));
  return labels.map((label) => [Buffer.from(label, "base64")]);
}

async function bwip(body) {
  try {
    return [[JSON.stringify(require("bwip-js").raw(JSON.parse(body.toString()))[0])]];
  } catch (error) {
    if (!String(error).includes("bwipp.")) throw error;
    return [[JSON.stringify({ error: String(error) })]];
  }
}

async function serve() {
  const hex = (field) => Buffer.from(typeof field === "number" ? String(field) : field).toString("hex");
  let pending = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    pending = Buffer.concat([pending, chunk]);
    const start = pending.indexOf("\n") + 1;
    const [size, command, ...words] = pending.toString("latin1", 0, Math.max(start - 1, 0)).split(" ");
    if (start === 0 || pending.length < start + Number(size)) continue;
    const rows = await { read, zpl, bwip }[command](pending.subarray(start), ...words);
    pending = Buffer.alloc(0);
    process.stdout.write([rows.length, ...rows.flat().map(hex), ""].join("\n"));
  }
}

serve().then(
  () => process.exit(0),
  (error) => {
    console.error(`${error.message}\n(./dev setup installs the test oracles)`);
    process.exit(1);
  },
);
