// Runs requests in the solver, each in a fresh instance: so a request frees all its memory, and a trap spoils no other.

import type { FromWorker, ToWorker } from "./protocol";

interface Solver {
  memory: WebAssembly.Memory;
  serve(requestLength: number, textLength: number): void;
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

function post(message: FromWorker, transfer: ArrayBuffer[] = []) {
  postMessage(message, { transfer });
}

function serve(message: ToWorker) {
  const request = encoder.encode(message.request);
  const text = typeof message.text === "string" ? encoder.encode(message.text) : message.text;
  // Addresses arrive with a sign, and the buffer changes whenever the memory grows.
  const bytes = (address: number, length: number) => new Uint8Array(solver.memory.buffer, address >>> 0, length >>> 0);
  let hasFailed = false;
  const page = {
    milliseconds: () => performance.now(),
    receive(requestAddress: number, textAddress: number) {
      bytes(requestAddress, request.length).set(request);
      bytes(textAddress, text.length).set(text);
    },
    send(name: number, nameLength: number, address: number, length: number) {
      if (nameLength > 0) {
        const file = bytes(address, length).slice();
        post({ files: { [decoder.decode(bytes(name, nameLength))]: file } }, [file.buffer]);
      } else {
        const reply = JSON.parse(decoder.decode(bytes(address, length))) as NonNullable<FromWorker>;
        hasFailed ||= "error" in reply;
        post(reply);
      }
    },
  };
  const solver = new WebAssembly.Instance(message.module, { page }).exports as unknown as Solver;
  try {
    solver.serve(request.length, text.length);
  } catch (trap) {
    // A panic has said why before its trap. A failed allocation has not.
    if (!hasFailed) throw trap;
  }
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  try {
    serve(data);
  } catch (trap) {
    post({ error: `this is more than the browser can hold; the racesat command has more room (${String(trap)})` });
  }
  post(null);
};
