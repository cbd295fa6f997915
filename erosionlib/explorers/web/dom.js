// Describe elements with h(), then patch() the page to match. Text is only ever set as text.

const SVG = "http://www.w3.org/2000/svg";

function h(tag, attributes, ...children) {
  return { tag, attributes, children: children.flat(2).filter(Boolean) };
}

// Elements are reused where they can be, which keeps a redraw well inside one frame.
function patch(parent, children) {
  let node = parent.firstChild;
  for (const child of children) {
    const isText = typeof child === "string";
    if (!node || (isText ? node.nodeType !== Node.TEXT_NODE : node.localName !== child.tag)) {
      let fresh;
      if (isText) fresh = document.createTextNode("");
      else fresh = document.createElementNS(child.tag === "svg" ? SVG : parent.namespaceURI, child.tag);
      if (node) node.replaceWith(fresh);
      else parent.append(fresh);
      node = fresh;
    }
    if (isText) {
      if (node.data !== child) node.data = child;
    } else {
      const before = node.patched ?? {};
      for (const name in before) if (!(name in child.attributes)) node.removeAttribute(name);
      for (const [name, value] of Object.entries(child.attributes)) {
        if (before[name] !== value) node.setAttribute(name, value);
      }
      node.patched = child.attributes;
      patch(node, child.children);
    }
    node = node.nextSibling;
  }
  while (node) {
    const next = node.nextSibling;
    node.remove();
    node = next;
  }
}

function build(description) {
  const holder = document.createElement("div");
  patch(holder, [description]);
  return holder.firstChild;
}

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const px = (value) => Math.round(clamp(value, -1e5, 1e5) * 100) / 100;
