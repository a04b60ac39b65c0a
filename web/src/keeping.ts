/** Work in the browser's storage and in links. A link holds it after the #, which is never sent to the host. */

export type Work = Record<string, string | string[]>;

const MOST_DRAFTS = 8;
const MOST_CHARACTERS = 15_000_000;

/** Whatever is stored or linked may be of any shape, and is taken only if it has that of the `model`. */
function shaped<W extends Work>(json: string, model: W): W {
  const found = JSON.parse(json);
  const isText = (value: unknown) => typeof value === "string";
  const entries = Object.entries(model).map(([key, usual]) => {
    const value = found[key];
    const fits = isText(usual)
      ? isText(value)
      : Array.isArray(value) && value.length < 500 && value.every(isText);
    if (!fits) throw new Error(`there is no ${key}`);
    return [key, value];
  });
  return Object.fromEntries(entries);
}

export function stored<W extends Work>(key: string, model: W): W | null {
  try {
    return shaped(localStorage.getItem(`symlife ${key}`) ?? "", model);
  } catch {
    return null;
  }
}

/** Returns whether the browser had room. */
export function store(key: string, work: Work): boolean {
  try {
    localStorage.setItem(`symlife ${key}`, JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

export function isSame(one: Work, other: Work): boolean {
  return Object.keys(one).every((key) => JSON.stringify(one[key]) === JSON.stringify(other[key]));
}

/** What the author has typed or opened, the latest first. No example or link takes the place of a draft. */
export class Drafts<W extends Work> {
  all: W[];

  constructor(
    private readonly key: string,
    model: W,
  ) {
    this.all = Array.from(
      { length: MOST_DRAFTS },
      (_, index) => stored(`${key} ${index}`, model) ?? [],
    ).flat() as W[];
  }

  /** Keep `work` in place of the draft that it was made from, if any. Returns whether there was room. */
  keep(work: W, from: W | null): boolean {
    const before = this.all;
    const replaced = before.find((draft) => isSame(draft, from ?? work));
    this.all = [work, ...before.filter((draft) => draft !== replaced)].slice(0, MOST_DRAFTS);
    return this.all
      .map((draft, index) => draft === before[index] || store(`${this.key} ${index}`, draft))
      .every(Boolean);
  }
}

export function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export async function packed(work: Work): Promise<string> {
  const stream = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const text = base64(new Uint8Array(await new Response(stream).arrayBuffer()));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Throws if the link is damaged. */
export async function unpacked<W extends Work>(text: string, model: W): Promise<W> {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  const reader = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let json = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    json += part.value;
    if (json.length > MOST_CHARACTERS) throw new Error("it is too long");
  }
  return shaped(json, model);
}
