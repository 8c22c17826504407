// Elements are built here, and only from text, so that a zone's name never becomes markup.

export const byId = (id) => document.getElementById(id);

/** Make an element. `data` and `style` are objects, `aria-` names are attributes, and the rest are properties. */
export function element(tag, { data, style, ...properties } = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made.dataset, data);
  Object.assign(made.style, style);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("aria-")) made.setAttribute(name, value);
    else made[name] = value;
  }
  made.append(...children.filter(Boolean));
  return made;
}

export function show(id, ...children) {
  byId(id).replaceChildren(...children);
  byId(id).hidden = children.length === 0;
}
