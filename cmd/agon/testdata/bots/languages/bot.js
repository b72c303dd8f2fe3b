#!/usr/bin/env node
require("readline").createInterface({ input: process.stdin }).on("line", line => {
  if (line === "eog") process.exit(0);
  if (line === "dowhat") console.log("wild");
});
