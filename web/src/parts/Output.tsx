// Answers, faults, and what the user takes away: files and commands.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { capitalised } from "../words";

const SIGNS = { yes: "✓", no: "✗", unknown: "?", busy: "" };

/** An answer in a word, with a sign beside its colour. */
export function Answer(props: { tone: keyof typeof SIGNS; title: string; children?: ComponentChildren }) {
  return (
    <div class={`answer ${props.tone}`} role="status">
      <span class="sign" aria-hidden="true">
        {SIGNS[props.tone]}
      </span>
      <div>
        <h2>{props.title}</h2>
        <p>{props.children}</p>
      </div>
    </div>
  );
}

/** An error. Further lines are an excerpt that points at it. */
export function Fault({ error }: { error?: string }) {
  if (!error) return null;
  const [message = "", ...excerpt] = error.split("\n");
  return (
    <div class="fault" role="alert">
      {capitalised(message.replace(", and --relaxed reads it as it is", ""))}
      {excerpt.length > 0 && <pre>{excerpt.join("\n")}</pre>}
    </div>
  );
}

export function Warnings({ warnings = [] }: { warnings?: string[] }) {
  return warnings.map((warning) => (
    <p key={warning} class="warning">
      Warning: {warning}
    </p>
  ));
}

export function Save({ name, content }: { name: string; content?: BlobPart }) {
  if (content === undefined) return null;
  const save = () => {
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    // The browser may ask where to save before it reads the content.
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return <button onClick={save}>Save {name}</button>;
}

export function Copy({ text, label }: { text: string; label: string }) {
  const [isCopied, setCopied] = useState(false);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), 1500);
    } catch {
      // A page that is served without TLS has no clipboard.
      prompt("Copy this:", text);
    }
  };
  return (
    <button class="copy" aria-live="polite" onClick={() => void copy()}>
      {isCopied ? "Copied" : label}
    </button>
  );
}

/** The commands that give the same result, and buttons for the files that they read. */
export function Command({ lines, children }: { lines: string[]; children?: ComponentChildren }) {
  return (
    <section class="card command">
      <h3>The same in a shell</h3>
      {/* A line that wraps keeps each option whole. */}
      <pre>
        {lines
          .join("\n")
          .split(/(--[\w-]+)/)
          .map((part, place) => (place % 2 ? <span>{part}</span> : part))}
      </pre>
      <div class="row">
        <Copy text={lines.join("\n")} label="Copy" />
        {children}
      </div>
    </section>
  );
}
