// Text only ever reaches the page as text nodes, so no name can become markup.

/** @type {<T extends HTMLElement>(id: string, kind: new () => T) => T} */
export const find = (id, kind) => {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`The page has no #${id}.`);
};

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, properties?: Partial<HTMLElementTagNameMap[K]>, ...children: (Node | string)[]) => HTMLElementTagNameMap[K]} */
export const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

/** Leaves equal text alone, which spares screen readers and the layout. @param {string} id @param {string} text */
export function say(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

/** @param {number} value */
export const whole = (value) => value.toLocaleString("en");

/** @param {number} value */
export const brief = (value) => String(Number(value.toPrecision(3)));

/** @param {unknown} error */
export function complain(error) {
  say("error-text", error instanceof Error ? error.message : String(error));
  part("error").hidden = false;
}

/** An event handler that shows its failure in words. @param {() => Promise<unknown>} action */
export const attempt = (action) => () => {
  part("error").hidden = true;
  action().catch(complain);
};
