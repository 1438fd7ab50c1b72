// Other people's encoders, on the PNG picture from standard input. Prints their outputs as JSON, in Base64.
"use strict";
const { PNG } = require("pngjs");
const { rgbaToACS, rgbaToZ64 } = require("zpl-image");
const { TSPLBitmapCommand } = require("label-printer").commands.tspl;
const ReceiptEncoder = require("@point-of-sale/receipt-printer-encoder");
const receiptline = require("receiptline");

async function main() {
  const file = require("node:fs").readFileSync(0);
  const { data, width, height } = PNG.sync.read(file);
  const png64 = file.toString("base64");
  const format = ({ length, rowlen, z64, acs }) => `^XA^FO0,0^GFA,${length},${length},${rowlen},${z64 ?? acs}^FS^XZ`;
  const tspl = await TSPLBitmapCommand.forImageUrl(`data:image/png;base64,${png64}`, 0, 0, width, height);
  const receipt = new ReceiptEncoder({ language: "esc-pos", imageMode: "raster" }).initialize();
  const outputs = {
    z64: format(rgbaToZ64(data, width, { notrim: true })),
    runs: format(rgbaToACS(data, width, { notrim: true })),
    tspl: tspl.commandBytes,
    band: receipt.image({ data, width, height }, width, height, "threshold").encode(),
    buffered: receiptline.transform(`{image:${png64}}`, { command: "escpos", cpl: 48, gradient: false }),
  };
  console.log(JSON.stringify(outputs, (key, value) => (key ? Buffer.from(value, "latin1").toString("base64") : value)));
}

main();
