// Makes elements, and small changes to them.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Element} [parent]
 */
export function element(tag, className, parent, text = "") {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  parent?.append(made);
  return made;
}

/**
 * @param {Element} parent
 * @param {string} text
 * @param {string} label
 * @param {() => void} onclick
 */
export function button(parent, text, label, onclick) {
  const made = element("button", "", parent, text);
  made.title = label;
  made.ariaLabel = label;
  made.onclick = onclick;
  return made;
}

/**
 * Writing even the same text again would cost a layout.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
