// The text of a formula: typed, pasted, dropped or opened, with its lines numbered and a faulty one marked.

import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { nextRandom } from "../examples";
import { textOf } from "../solver";
import { counted } from "../words";
import { Select } from "./Input";
import { Fault } from "./Output";

/** Characters beyond which a text area is too slow to type in. Of such a text, an excerpt is shown. */
const EDITABLE_LENGTH = 500_000;
const EXCERPT_LINES = 200;
/** The solver's limit on a text, which a file meets before it is read into memory. */
const FILE_MEGABYTES = 128;
/** As in style.css. */
const LINE_PIXELS = 22;

/** Where a line begins, or the text ends. */
function lineStart(text: string, line: number) {
  let start = 0;
  for (; line > 1 && start < text.length; line--) start = text.indexOf("\n", start) + 1 || text.length;
  return start;
}

async function read(file: File) {
  if (file.size > FILE_MEGABYTES * 2 ** 20) throw new Error(`the page holds at most ${FILE_MEGABYTES} MB of text`);
  return textOf("decode", {}, new Uint8Array(await file.arrayBuffer()));
}

type Change = (fields: { example: string; text?: string }) => void;

/** The choice of examples, by their names and their titles. */
export function Examples(props: { example: string; titles: Record<string, string>; change: Change }) {
  const { example, titles, change } = props;
  const next = nextRandom(example);
  // A random formula with another seed is the same choice.
  const isChosen = (name: string) => name.replace(/\d+$/, "") === example.replace(/\d+$/, "");
  const chosen = Object.keys(titles).find(isChosen) ?? "";
  return (
    <div class="row">
      <Select
        name="example"
        label="Example"
        fields={{ example: chosen }}
        change={({ example = "" }) => change({ example })}
        options={{ ...(!chosen && { "": "Your own" }), ...titles }}
      />
      {next && <button onClick={() => change({ example: next })}>Another</button>}
    </div>
  );
}

interface Props {
  label: string;
  text?: string;
  rows: number;
  change: Change;
  faultyLine?: number | null;
}

export function Editor({ label, text = "", rows, change, faultyLine }: Props) {
  const [area, picker] = [useRef<HTMLTextAreaElement>(null), useRef<HTMLInputElement>(null)];
  const [scrolled, setScrolled] = useState(0);
  const [error, setError] = useState<string>();
  const [file, setFile] = useState<File>();
  const isExcerpt = text.length > EDITABLE_LENGTH;
  const firstLine = isExcerpt ? Math.max(1, (faultyLine ?? 1) - 3) : 1;
  const shown = useMemo(() => {
    if (!isExcerpt) return text;
    const rest = text.slice(lineStart(text, firstLine));
    return rest.slice(0, Math.min(lineStart(rest, 1 + EXCERPT_LINES), EDITABLE_LENGTH));
  }, [text, firstLine]);
  const lastLine = useMemo(() => firstLine + shown.split("\n").length - 1, [shown, firstLine]);

  const replace = (text: string) => change({ example: "", text: text.replace(/^\uFEFF/, "") });
  // A file that is still being read gives way to whatever the user does next.
  useLayoutEffect(() => {
    setFile(undefined);
    setError(undefined);
  }, [text]);
  useEffect(() => {
    if (!file) return;
    setError(undefined);
    let isWanted = true;
    void read(file)
      .then((text) => isWanted && replace(text))
      .catch((fault: Error) => isWanted && setError(`Cannot open ${file.name}: ${fault.message}`))
      .then(() => isWanted && setFile(undefined));
    return () => (isWanted = false);
  }, [file]);
  const take = (files: FileList | null | undefined, event: Event) => {
    if (!files?.[0]) return;
    event.preventDefault();
    setFile(files[0]);
  };
  const goTo = (line: number) => {
    const place = line - firstLine + 1;
    area.current?.focus();
    area.current?.setSelectionRange(lineStart(shown, place), lineStart(shown, place + 1));
    area.current?.scrollTo(0, (place - 3) * LINE_PIXELS);
  };

  // Only the numbers in sight are drawn.
  const top = firstLine + Math.floor(scrolled / LINE_PIXELS);
  const numbers = Array.from({ length: Math.min(rows + 2, lastLine - top + 1) }, (_, row) => top + row);
  return (
    <div
      class="editor"
      onDragOver={(event) => event.dataTransfer?.types.includes("Files") && event.preventDefault()}
      onDrop={(event) => take(event.dataTransfer?.files, event)}
    >
      <div class="sheet">
        <div class="gutter" aria-hidden="true" style={{ top: -(scrolled % LINE_PIXELS) }}>
          {numbers.map((line) => (
            <div class={line === faultyLine ? "faulty" : ""}>
              <span>{line === faultyLine ? `▸${line}` : line}</span>
            </div>
          ))}
        </div>
        <textarea
          ref={area}
          aria-label={label}
          aria-invalid={Boolean(faultyLine)}
          style={{ marginLeft: `calc(${Math.max(2, String(lastLine).length) + 1}ch + 8px)` }}
          rows={rows}
          wrap="off"
          value={shown}
          readOnly={isExcerpt}
          autocapitalize="off"
          spellcheck={false}
          onInput={(event) => replace(event.currentTarget.value)}
          onScroll={(event) => setScrolled(Math.max(0, event.currentTarget.scrollTop))}
        />
      </div>
      <div class="row">
        <button onClick={() => picker.current?.click()}>Open a file</button>
        <button onClick={() => replace("")}>Clear</button>
        {faultyLine ? <button onClick={() => goTo(faultyLine)}>Go to line {faultyLine}</button> : null}
        <input
          ref={picker}
          type="file"
          hidden
          onChange={(event) => {
            take(event.currentTarget.files, event);
            event.currentTarget.value = "";
          }}
        />
      </div>
      {isExcerpt && <p class="note">With {counted(text.length, "character")}, this is too long to edit here.</p>}
      {file && <p class="note">Opening {file.name}…</p>}
      <Fault error={error} />
    </div>
  );
}
