// The solver, in workers. A request is stopped by ending its worker, which needs no help from the solver.

import packed from "virtual:solver";
import type { FromWorker, Kind, Reply, Requests, ToWorker } from "./protocol";
import SolverWorker from "./worker?worker&inline";

async function compile() {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** Compiled once, so that the code that the browser has optimised outlives a worker. */
const compiled = compile();

const idle: Worker[] = [];

/** Sends a request, and tells `listen` all that has come after each reply. Returns what stops it. */
export function ask<K extends Kind>(
  kind: K,
  request: Requests[K],
  text: ToWorker["text"],
  listen: (reply: Reply<K>, isLast: boolean) => void,
): () => void {
  const worker = idle.pop() ?? new SolverWorker();
  let reply: Reply<K> = {};
  let isOver = false;
  const stop = () => {
    if (!isOver) worker.terminate();
    isOver = true;
  };
  const fail = (cause: unknown) => {
    if (!isOver) listen({ ...reply, error: `this browser cannot run the solver (${String(cause)})` }, true);
    stop();
  };
  worker.onerror = (event) => fail(event.message);
  worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if (isOver) return;
    if (data) {
      reply = { ...reply, ...data, files: { ...reply.files, ...data.files } };
    } else {
      isOver = true;
      idle.push(worker);
    }
    listen(reply, isOver);
  };
  compiled
    .then((module) => worker.postMessage({ module, request: JSON.stringify({ [kind]: request }), text }))
    .catch(fail);
  return stop;
}

/** UTF-8, or UTF-16 with a byte-order mark, as text with plain line ends. */
function decoded(bytes = new Uint8Array()) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

/** The text that a request gives. */
export function textOf<K extends "decode" | "generate">(kind: K, request: Requests[K], input = new Uint8Array()) {
  return new Promise<string>((resolve, reject) => {
    ask(kind, request, input, ({ error, files }, isLast) => {
      if (error) reject(new Error(error));
      else if (isLast) resolve(decoded(files?.text));
    });
  });
}
