// Numbers, literals and commands as the page writes them.

import type { Literal } from "./protocol";

export function counted(count: number, noun: string) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function duration(seconds: number) {
  // Browsers do not tell shorter times.
  if (seconds < 0.001) return "under 1 ms";
  return seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
}

export function capitalised(text: string) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Writes a literal. */
export type Speller = (literal: Literal) => string;

export function speller(names: string[] | null | undefined): Speller {
  return (literal) => (literal < 0 ? "¬" : "") + (names?.[Math.abs(literal) - 1] ?? `x${Math.abs(literal)}`);
}

/** One word to a POSIX shell. */
export function quoted(text: string) {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
