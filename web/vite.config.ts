// Builds build/page/index.html: one file that holds the solver too, and so works from a disk as well as from a server.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";

const SOLVER = "virtual:solver";

/** Gives the module `SOLVER`: the WebAssembly, gzipped and in base 64. */
const solver: Plugin = {
  name: "solver",
  resolveId: (id) => (id === SOLVER ? id : null),
  load(id) {
    if (id !== SOLVER) return null;
    const packed = gzipSync(readFileSync(new URL("build/racesat.wasm", import.meta.url)));
    return `export default "${packed.toString("base64")}"`;
  },
};

export default defineConfig({
  plugins: [solver, viteSingleFile()],
  build: { outDir: "build/page", modulePreload: false, reportCompressedSize: false },
});
