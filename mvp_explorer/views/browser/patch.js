// Rewrites an element's content by changing only what differs. What stays needs no new layout,
// and keeps its focus, its scroll and a press in progress.

/**
 * @param {Element} parent
 * @param {string} html Any user's text in it must be escaped already.
 */
export function patch(parent, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  patchChildren(parent, template.content);
}

/**
 * @param {Element} parent
 * @param {Node} model
 */
function patchChildren(parent, model) {
  const present = [...parent.childNodes];
  const wanted = [...model.childNodes];
  wanted.forEach((node, index) => {
    const old = present[index];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (old.isEqualNode(node)) return;
    else if (old instanceof Element) patchElement(old, /** @type {Element} */ (node));
    else old.nodeValue = node.nodeValue;
  });
  for (const old of present.slice(wanted.length)) old.remove();
}

/**
 * @param {Element} old
 * @param {Element} model
 */
function patchElement(old, model) {
  for (const name of old.getAttributeNames()) {
    // Whether details are open is the reader's choice.
    if (!model.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const name of model.getAttributeNames()) {
    const value = model.getAttribute(name) ?? "";
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, model);
}
