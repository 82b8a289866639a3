// A request that follows a view's fields: it starts again whenever they change.

import { useEffect, useRef, useState } from "preact/hooks";
import type { Kind, Reply, Requests } from "./protocol";
import { ask } from "./solver";

/** Milliseconds for which a change waits for the next key. */
const TYPING_PAUSE = 200;
/** Milliseconds between two pictures of a running request. The last picture of an earlier one stays until the first. */
const FRAME = 100;

export interface Job<K extends Kind> {
  reply: Reply<K>;
  /** What `reply` answers, which the fields may have left behind. */
  request?: Requests[K];
  state: "running" | "stopped" | "done";
  stop: () => void;
  start: () => void;
}

/** Runs what `build` gives on `text`, once there is one. What `build` throws becomes the reply's error. */
export function useJob<K extends Kind>(kind: K, build: () => Requests[K], text: string | undefined): Job<K> {
  const [shown, setShown] = useState<Pick<Job<K>, "reply" | "request" | "state">>({ reply: {}, state: "running" });
  const [starts, setStarts] = useState(0);
  const stop = useRef<() => void>();
  let request: Requests[K] | undefined;
  let error: string | undefined;
  try {
    request = build();
  } catch (fault) {
    error = (fault as Error).message;
  }

  useEffect(() => {
    if (request === undefined) return setShown({ reply: { error } as Reply<K>, state: "done" });
    setShown((earlier) => ({ ...earlier, state: "running" }));
    if (text === undefined) return;
    let reply: Reply<K> = {};
    let frame: number | undefined;
    let stopAsking: (() => void) | undefined;
    const show = (state: Job<K>["state"]) => {
      clearTimeout(frame);
      frame = undefined;
      setShown({ reply, request, state });
    };
    const begin = () => {
      frame = window.setTimeout(() => show("running"), 3 * FRAME);
      stopAsking = ask(kind, request, text, (latest, isLast) => {
        reply = latest;
        if (isLast) show("done");
        else frame ??= window.setTimeout(() => show("running"), FRAME);
      });
    };
    const pause = setTimeout(begin, stop.current ? TYPING_PAUSE : 0);
    const end = () => {
      clearTimeout(pause);
      clearTimeout(frame);
      stopAsking?.();
    };
    stop.current = () => {
      end();
      show("stopped");
    };
    return end;
  }, [JSON.stringify(request), error, text, starts]);

  return { ...shown, stop: () => stop.current?.(), start: () => setStarts(starts + 1) };
}

/** The number in a field. A link may put anything there. */
export function numberIn(label: string, text: string, least = 0, most = Number.MAX_SAFE_INTEGER, isWhole = true) {
  const number = text.trim() === "" ? NaN : Number(text);
  if (number >= least && number <= most && (Number.isInteger(number) || !isWhole)) return number;
  throw new Error(`${label} must be a ${isWhole ? "whole " : ""}number from ${least} to ${most.toLocaleString("en")}`);
}
