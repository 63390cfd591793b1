// Puts a page on the screen, keeps the keyboard's place in it, and guards it against double taps.

import { type ComponentChild, render } from 'preact';
import { catchStrayDrops } from './drop-zone.js';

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

const DOUBLE_TAP_MS = 600;
const DOUBLE_TAP_PX = 24;

/**
 * The first tap of two often changes what lies under the finger: the next item moves up, or a dialog opens. The second
 * was not meant for that, so it is dropped. A control that stays where it is may be tapped as fast as one likes.
 */
function dropSecondTaps(): void {
  let last: { control: Element | null; event: MouseEvent } | undefined;
  function judge(event: MouseEvent): void {
    // A key press has no count of clicks, and no place.
    if (!event.detail) return;
    const control = (event.target as Element).closest('button, a, summary, label, input');
    const isSecond =
      last?.control?.matches('button') &&
      event.timeStamp - last.event.timeStamp < DOUBLE_TAP_MS &&
      Math.hypot(event.clientX - last.event.clientX, event.clientY - last.event.clientY) < DOUBLE_TAP_PX;
    if (isSecond && control !== last?.control) {
      event.preventDefault();
      event.stopPropagation();
    } else last = { control, event };
  }
  addEventListener('click', judge, { capture: true });
}

export function mount(content: ComponentChild): void {
  const page = document.getElementById('page') as HTMLElement;
  keepFocus(page);
  dropSecondTaps();
  catchStrayDrops(window);
  render(content, page);
}
