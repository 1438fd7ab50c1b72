// Making and finding elements. Text only ever enters the page as text, never as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page lacks #${id}`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {(Node | string | false)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @param {string} text
 * @param {() => void} action
 */
export function button(text, action) {
  const element = make("button", "", text);
  element.addEventListener("click", action);
  return element;
}

/**
 * A screen reader repeats a live region whenever it is written, so the same text is not written again.
 * @param {HTMLElement} element
 * @param {string} text
 * @param {string} [className]
 */
export function say(element, text, className) {
  if (element.textContent !== text) element.textContent = text;
  if (className !== undefined) element.className = className;
}

/**
 * @param {HTMLImageElement} image
 * @param {Blob} picture
 */
export async function showPicture(image, picture) {
  const before = image.src;
  image.src = URL.createObjectURL(picture);
  await image.decode().catch(() => undefined); // A later picture may take its place first.
  URL.revokeObjectURL(before);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * The server's messages start in lower case and have no final stop.
 * @param {string} text
 */
export const sentence = (text) => text && text.replace(/^[a-z](?=[a-z']*[ ,;])/, (c) => c.toUpperCase()).replace(/[^.?]$/, "$&.");

/** What this browser keeps between visits. A browser may refuse to keep anything. */
export const memory = {
  /** @param {string} name */
  get(name) {
    try {
      return localStorage.getItem(name);
    } catch {
      return null;
    }
  },
  /**
   * @param {string} name
   * @param {string} value
   */
  set(name, value) {
    try {
      localStorage.setItem(name, value);
    } catch {
      // The page works without.
    }
  },
};
