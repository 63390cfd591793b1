// Puts a page on the screen, and keeps the keyboard's place in it.

import { type ComponentChild, render } from 'preact';

/**
 * A browser sends the focus back to the top when its element goes, as a button does that has done its work. Here it
 * goes to the nearest thing around that is left: not to another button, which the same key might press.
 */
function keepFocus(page: HTMLElement): void {
  let around: HTMLElement[] = [];
  page.addEventListener('focusin', (event) => {
    around = event.composedPath().filter((each) => each instanceof HTMLElement);
  });
  const restore = () => {
    if (around[0]?.checkVisibility?.() !== false || document.activeElement !== document.body) return;
    if (document.querySelector('dialog[open]')) return;
    const isPlace = (each: HTMLElement) => each.matches('li, tr, fieldset, section, main') && each.checkVisibility();
    const place = around.find(isPlace) ?? page.querySelector('main');
    if (place && !place.hasAttribute('tabindex')) place.tabIndex = -1;
    place?.focus({ preventScroll: true });
  };
  new MutationObserver(restore).observe(document.body, { childList: true, subtree: true });
}

export function mount(content: ComponentChild): void {
  const page = document.getElementById('page') as HTMLElement;
  keepFocus(page);
  render(content, page);
}
