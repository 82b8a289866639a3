// The solver's printed truth table as a table, with its models and counterexamples marked.

import { counted } from "../words";

/** Of a longer table, only the models of the first sentence are shown, and no more than this. */
const MOST_ROWS = 256;

/** A printed line has a word for each symbol, and then each sentence behind a colon. */
function cells(line: string) {
  const [symbols = "", ...sentences] = line.split(" : ").map((part) => part.trim());
  return { symbols: symbols.split(/ +/), sentences };
}

export function TruthTable({ text }: { text: string }) {
  const [heading, ...all] = text.trimEnd().split("\n").map(cells);
  const models = all.filter(({ sentences }) => sentences[0] === "T");
  const rows = all.length > MOST_ROWS ? models.slice(0, MOST_ROWS) : all;
  return (
    <>
      <div class="scroll truth" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {heading?.symbols.map((title) => (
                <th>{title}</th>
              ))}
              {heading?.sentences.map((title) => (
                <th class="sentence">{title}</th>
              ))}
              <th aria-label="Remark" />
            </tr>
          </thead>
          <tbody>
            {rows.map(({ symbols, sentences }) => {
              const remark = sentences[0] !== "T" ? "" : sentences[1] === "F" ? "counterexample" : "model";
              return (
                <tr class={remark}>
                  {symbols.map((value) => (
                    <td>{value}</td>
                  ))}
                  {sentences.map((value) => (
                    <td class="sentence">{value}</td>
                  ))}
                  <td>{remark && `${remark === "model" ? "✓" : "✗"} ${remark}`}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      <p class="note">
        The knowledge base is true in {models.length.toLocaleString("en")} of {counted(all.length, "row")}.
        {rows !== all && ` Only those are shown${rows.length < models.length ? `, up to ${MOST_ROWS}` : ""}.`}
      </p>
    </>
  );
}
