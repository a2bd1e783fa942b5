export type Child = Node | string | false | null | undefined;

type Attributes = Record<string, string | number | boolean | undefined>;

const present = (children: Child[]): (Node | string)[] => children.filter((child) => !!child) as (Node | string)[];

/** An element. A string in place of attributes is its class. Text is only ever added as text. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof attributes === 'string' ? { class: attributes } : attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : `${value}`);
  }
  element.append(...present(children));
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...present(children));
}

export function button(label: string, action: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = h('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', action);
  return element;
}

let ids = 0;
export const newId = (): string => `part-${ids++}`;

export const strong = (text: string): HTMLElement => h('strong', {}, text);

export function card(title: Child, ...children: Child[]): HTMLElement {
  return h('section', 'card', h('h3', {}, title), ...children);
}

/** The first cell of each row is its heading. */
export function table(label: string, head: Child[], rows: Child[][]): HTMLElement {
  const line = ([first, ...rest]: Child[]): HTMLElement =>
    h('tr', {}, h('th', { scope: 'row' }, first), ...rest.map((cell) => h('td', {}, cell)));
  const heading = h('tr', {}, ...head.map((cell) => (cell ? h('th', { scope: 'col' }, cell) : h('td'))));
  return h(
    'div',
    { class: 'table', role: 'region', 'aria-label': label, tabindex: 0 },
    h('table', {}, h('thead', {}, heading), h('tbody', {}, ...rows.map(line))),
  );
}
