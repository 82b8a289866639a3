// Fields and buttons.

import type { ViewProps } from "../address";
import type { Job } from "../job";
import type { Kind } from "../protocol";

type Props<N extends string> = ViewProps<Record<N, string>> & { name: N; label: string };

export function Field<N extends string>({ name, label, fields, change, mode }: Props<N> & { mode?: string }) {
  return (
    <label class="field">
      {label}
      <input
        value={fields[name]}
        inputMode={mode ?? "numeric"}
        autocapitalize="off"
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => change({ [name]: event.currentTarget.value } as Record<N, string>)}
      />
    </label>
  );
}

export function Select<N extends string>(props: Props<N> & { options: Record<string, string> }) {
  const { name, label, fields, change, options } = props;
  return (
    <label class="field wide">
      {label}
      <select
        value={fields[name]}
        onChange={(event) => change({ [name]: event.currentTarget.value } as Record<N, string>)}
      >
        {Object.entries(options).map(([value, words]) => (
          <option key={value} value={value}>
            {words}
          </option>
        ))}
      </select>
    </label>
  );
}

/** For a field that is `yes` or `no`. */
export function Check<N extends string>({ name, label, fields, change }: Props<N>) {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={fields[name] === "yes"}
        onChange={(event) => change({ [name]: event.currentTarget.checked ? "yes" : "no" } as Record<N, string>)}
      />
      {label}
    </label>
  );
}

/** Two buttons, since one that changed its meaning as a run ends would start the run that the user meant to stop. */
export function RunButtons<K extends Kind>({ job, label }: { job: Job<K>; label: string }) {
  const isRunning = job.state === "running";
  return (
    <span class="row">
      <button class="primary" onClick={job.start}>
        {label}
      </button>
      <button aria-disabled={!isRunning} onClick={isRunning ? job.stop : undefined}>
        Stop
      </button>
    </span>
  );
}
