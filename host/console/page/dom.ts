// Builds elements. A string only ever becomes a text node or an attribute, so text from outside stays text.

export type Child = Node | string | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>;

const nodesOf = (child: Child): (Node | string)[] =>
  Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child] : [];

function dress<Made extends Element>(element: Made, attributes: Attributes, children: Child): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.replace(/^on/, ''), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  element.append(...nodesOf(children));
  return element;
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return dress(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...nodesOf(children));
}

const drawnFrom = new WeakMap<Element, string>();

/** Redraws only if `facts` have changed, and keeps the focus on the element with the same id. */
export function redraw(element: Element, facts: unknown, draw: () => Child): void {
  const key = JSON.stringify(facts);
  if (drawnFrom.get(element) === key) return;
  drawnFrom.set(element, key);
  const focused = element.contains(document.activeElement) && document.activeElement?.id;
  fill(element, draw());
  if (focused) document.getElementById(focused)?.focus();
}

export const button = (label: Child, onclick: () => unknown, attributes: Attributes = {}) =>
  h('button', { type: 'button', onclick, ...attributes }, label);

export const field = (label: string, control: Child, hint?: Child) =>
  h('label', { class: 'field' }, h('span', {}, label), control, hint && h('small', {}, hint));

/** A modal that is removed when it closes. */
export function openDialog(title: string, ...content: Child[]): HTMLDialogElement {
  const dialog: HTMLDialogElement = h(
    'dialog',
    { 'aria-label': title, onclose: () => dialog.remove() },
    h('h2', {}, title),
    content,
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** The focus starts on the safe answer. */
export function confirmed(title: string, content: Child, yes: string, no = 'Cancel'): Promise<boolean> {
  const answers = [
    button(no, () => dialog.close(), { autofocus: true }),
    button(yes, () => dialog.close('yes'), { class: 'danger' }),
  ];
  const dialog = openDialog(title, content, h('div', { class: 'actions' }, answers));
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes')));
}

export function toast(message: string, tone: 'good' | 'bad' = 'good'): void {
  const note = h('p', { class: tone }, message);
  document.getElementById('toasts')?.replaceChildren(note);
  setTimeout(() => note.remove(), tone === 'bad' ? 12_000 : 5000);
}
