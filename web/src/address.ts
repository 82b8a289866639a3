// A view's fields in the address, as `#VIEW?v=1&NAME=VALUE`. Browsers send nothing after the `#` to a server.

export type Fields = Record<string, string>;

/** The version of this format. A link without one is taken for version 1. */
const VERSION = "1";

/** Longer links do not survive mail programs and learning platforms. */
const LONGEST_LINK = 8000;

export interface Place {
  view: string;
  /** Only those that the link gives. */
  fields: Fields;
  isReadable: boolean;
}

export function readAddress(): Place {
  const [, view = "", query] = /^#([^?]*)\??(.*)/s.exec(location.hash) ?? [];
  const { v = VERSION, ...fields } = Object.fromEntries(new URLSearchParams(query));
  // A text replaces the example that the view would start with.
  if ("text" in fields) fields.example ??= "";
  return { view, fields: v === VERSION ? fields : {}, isReadable: v === VERSION };
}

/** The link to a view with these fields, unless it would be too long. An example stands for its text. */
export function linkTo(view: string, { example, text, ...others }: Fields): string | undefined {
  if (!example && text && text.length > LONGEST_LINK) return undefined;
  const formula: Fields = example ? { example } : text === undefined ? {} : { text };
  const link = `#${view}?${new URLSearchParams({ v: VERSION, ...others, ...formula }).toString()}`;
  return link.length <= LONGEST_LINK ? link : undefined;
}

/** What a view gets. */
export interface ViewProps<F extends Fields> {
  fields: F;
  change: (fields: Partial<F>) => void;
}
