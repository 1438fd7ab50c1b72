// Answers each line of bwip-js options, in JSON, with a line that holds the symbol's modules and its SVG.
"use strict";
const bwip = require("bwip-js");

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const [{ sbs, pixs, pixx }] = bwip.raw(JSON.parse(line));
    console.log(JSON.stringify({ sbs, pixs, pixx, svg: bwip.toSVG(JSON.parse(line)) }));
  });
