/** Elements are made of elements and text. No string is ever read as markup. */

export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number>;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function el<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: Child, action: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** A field for formulas, which a phone must not capitalise or correct. */
export function field(attributes: Attributes): HTMLInputElement {
  const plain = { autocapitalize: "off", autocomplete: "off", autocorrect: "off", spellcheck: "false" };
  return el("input", { type: "text", ...plain, ...attributes });
}

/** Like `replaceChildren`, but a child that stays is not touched, and keeps its focus and its layout. */
export function arrange(parent: Element, children: Node[]): void {
  const wanted = new Set(children);
  for (const child of [...parent.childNodes]) if (!wanted.has(child)) child.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = next.nextSibling;
    else parent.insertBefore(child, next);
  }
}

let fading = 0;

/** Say something in passing, at the foot of the page. */
export function announce(...message: Child[]): void {
  const notice = document.getElementById("notice");
  notice?.replaceChildren(el("p", {}, ...message));
  clearTimeout(fading);
  fading = window.setTimeout(() => notice?.replaceChildren(), 8000);
}

export async function copy(text: string, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    announce(`${what} is copied.`);
  } catch {
    window.prompt(`This browser keeps the page from the clipboard. ${what} is here to copy:`, text);
  }
}

export function save(name: string, text: string): void {
  const address = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  el("a", { href: address, download: name }).click();
  window.setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** A button that opens a file of at most `megabytes`. What `opened` throws is shown. */
export function opener(label: string, megabytes: number, opened: (name: string, bytes: Uint8Array) => void) {
  const input = el("input", { type: "file", hidden: "" });
  input.addEventListener("change", async () => {
    const file = input.files?.[0];
    try {
      if (file && file.size > megabytes * 1e6) throw new Error(`it is larger than ${megabytes} MB`);
      if (file) opened(file.name, new Uint8Array(await file.arrayBuffer()));
    } catch (error) {
      announce(`${file?.name} was not opened: ${(error as Error).message}.`);
    }
    input.value = "";
  });
  return el(
    "span",
    {},
    button(label, () => input.click()),
    input,
  );
}
