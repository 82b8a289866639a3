// Moving through steps, forwards and backwards: by buttons, a slider, the arrow keys, or by itself.

import { useEffect, useRef, useState } from "preact/hooks";

/** Milliseconds a step. */
const SPEEDS = { Slow: 2000, Normal: 900, Fast: 150 };

/** The step that a field names, from 0 to `last`. */
export function stepIn(field: string, last: number) {
  return Math.max(0, Math.min(Math.floor(Number(field)) || 0, last));
}

export function Player({ at, last, go }: { at: number; last: number; go: (step: number) => void }) {
  const [isPlaying, setPlaying] = useState(false);
  const [pause, setPause] = useState(SPEEDS.Normal);
  const bar = useRef<HTMLDivElement>(null);
  const isInSight = () => bar.current?.offsetParent != null;
  const jump = (step: number) => {
    setPlaying(false);
    go(Math.max(0, Math.min(step, last)));
  };

  useEffect(() => {
    if (!isPlaying) return;
    if (at >= last || !isInSight()) return setPlaying(false);
    const timer = setTimeout(() => go(at + 1), pause);
    return () => clearTimeout(timer);
  }, [isPlaying, at, last, pause]);

  const onKey = useRef<(event: KeyboardEvent) => void>();
  onKey.current = (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const isTaken = (event.target as Element).closest("input:not([type=checkbox]), textarea, select, .scroll");
    if (move && !isTaken && !event.altKey && !event.metaKey && isInSight()) jump(at + move);
  };
  useEffect(() => {
    const listen = (event: KeyboardEvent) => onKey.current?.(event);
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  }, []);

  const button = (label: string, outline: string, act: () => void, isOff = false) => (
    <button class="icon" aria-label={label} title={label} aria-disabled={isOff} onClick={act}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={outline} />
      </svg>
    </button>
  );
  const play = () => {
    if (at >= last) go(0);
    setPlaying(!isPlaying);
  };
  return (
    <div class="player" ref={bar} role="group" aria-label="Steps">
      <span class="row">
        {button("First step", "M4 3v10M12 3 7 8l5 5", () => jump(0), at === 0)}
        {button("Step back", "M10 3 5 8l5 5", () => jump(at - 1), at === 0)}
        <button class="primary" onClick={play}>
          {isPlaying ? "Pause" : "Play"}
        </button>
        {button("Step forward", "m6 3 5 5-5 5", () => jump(at + 1), at === last)}
        {button("Last step", "M12 3v10M4 3l5 5-5 5", () => jump(last), at === last)}
      </span>
      <input
        type="range"
        aria-label="Step"
        max={last}
        value={at}
        onInput={(event) => jump(event.currentTarget.valueAsNumber)}
      />
      <span class="count">
        {at} / {last}
      </span>
      <select aria-label="Speed" value={pause} onChange={(event) => setPause(Number(event.currentTarget.value))}>
        {Object.entries(SPEEDS).map(([name, milliseconds]) => (
          <option value={milliseconds}>{name}</option>
        ))}
      </select>
    </div>
  );
}
