// The frame around the views: it holds their fields, and keeps the address in step with them.

import { type FunctionComponent, render } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Fields, linkTo, readAddress, type ViewProps } from "./address";
import { EXPERIMENT, Experiment } from "./Experiment";
import { LOGIC, Logic } from "./logic/Logic";
import { WUMPUS, Wumpus } from "./logic/Wumpus";
import { Copy } from "./parts/Output";
import { SOLVE, Solve } from "./Solve";
import { STEP, StepView } from "./step/Step";
import "./style.css";

/** Milliseconds after a change until the address follows. Safari refuses more than three changes a second. */
const ADDRESS_PAUSE = 350;

function view<F extends Fields>(title: string, defaults: F, View: FunctionComponent<ViewProps<F>>) {
  return { title, defaults: defaults as Fields, View: View as unknown as FunctionComponent<ViewProps<Fields>> };
}

const VIEWS = {
  solve: view("Solve", SOLVE, Solve),
  step: view("Step", STEP, StepView),
  experiment: view("Experiment", EXPERIMENT, Experiment),
  logic: view("Logic", LOGIC, Logic),
  wumpus: view("Wumpus world", WUMPUS, Wumpus),
};

type Name = keyof typeof VIEWS;

interface State {
  name: Name;
  /** The fields of each view that has been opened. It stays in the document, and so keeps its results. */
  opened: Partial<Record<Name, Fields>>;
  isReadable: boolean;
}

/** The state at the current address. One without fields finds a view as it was left. */
function arrive(opened: State["opened"]): State {
  const { view, fields, isReadable } = readAddress();
  const name = Object.hasOwn(VIEWS, view) ? (view as Name) : "solve";
  const linked = Object.entries(VIEWS[name].defaults).map(([key, value]) => [key, fields[key] ?? value] as const);
  const kept = Object.keys(fields).length === 0 ? opened[name] : undefined;
  return { name, opened: { ...opened, [name]: kept ?? Object.fromEntries(linked) }, isReadable };
}

function Page() {
  const [{ name, opened, isReadable }, setState] = useState(() => arrive({}));
  const link = linkTo(name, opened[name] ?? {});
  const written = useRef(location.hash);

  useEffect(() => {
    addEventListener("hashchange", () => {
      written.current = location.hash;
      setState(({ opened }) => arrive(opened));
    });
  }, []);
  useEffect(() => {
    document.title = `${VIEWS[name].title} · racesat`;
    const pause = setTimeout(() => {
      // The address may have moved on, with its event still to come.
      if (location.hash !== written.current || !isReadable) return;
      history.replaceState(null, "", link ?? `#${name}`);
      written.current = location.hash;
    }, ADDRESS_PAUSE);
    return () => clearTimeout(pause);
  }, [name, link, opened]);

  const tab = (target: Name, isCurrent = target === name, title = VIEWS[target].title) => (
    <a href={`#${target}`} aria-current={isCurrent ? "page" : undefined}>
      {title}
    </a>
  );
  const isLogic = name === "logic" || name === "wumpus";
  return (
    <>
      <header>
        <h1>
          racesat <small>watch it think</small>
        </h1>
        <nav aria-label="Views">
          {tab("solve")}
          {tab("step")}
          {tab("experiment")}
          {tab("logic", isLogic)}
        </nav>
        {link ? (
          <Copy text={new URL(link, location.href).href} label="Copy link" />
        ) : (
          <span class="note">Too large for a link</span>
        )}
      </header>
      <main>
        {!isReadable && <p class="warning">This link is for a later version of the page, and has not been read.</p>}
        {isLogic && (
          <nav class="choices" aria-label="Logic">
            {tab("logic", undefined, "Knowledge base")}
            {tab("wumpus")}
          </nav>
        )}
        {(Object.entries(opened) as [Name, Fields][]).map(([key, fields]) => {
          const { View } = VIEWS[key];
          const change = (changed: Partial<Fields>) =>
            setState((state) => ({
              ...state,
              opened: { ...state.opened, [key]: { ...state.opened[key], ...changed } },
            }));
          return (
            <div key={key} id={`${key}-view`} hidden={key !== name}>
              <View fields={fields} change={change} />
            </div>
          );
        })}
      </main>
      <footer>
        The solver runs in your browser, and nothing is sent anywhere.{" "}
        {location.protocol !== "file:" && (
          <a href={location.pathname} download="racesat.html">
            Save this page to use it offline.
          </a>
        )}
      </footer>
    </>
  );
}

render(<Page />, document.body);
