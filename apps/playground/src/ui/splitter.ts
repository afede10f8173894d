// The divider between the source and the state, which a pointer or the arrow keys can move.

import { byId } from './dom.ts';

/** In per cent of the page's width. */
const [LEAST, MOST, STRIDE] = [20, 80, 5];

export function connectSplitter(): void {
  const splitter = byId('splitter');
  const moveTo = (percent: number): void => {
    const split = Math.min(Math.max(percent, LEAST), MOST);
    splitter.setAttribute('aria-valuenow', split.toFixed(1));
    document.body.style.setProperty('--split', `${split}%`);
  };
  splitter.onpointerdown = (event) => {
    event.preventDefault();
    splitter.setPointerCapture(event.pointerId);
  };
  splitter.onpointermove = ({ pointerId, clientX }) => {
    if (splitter.hasPointerCapture(pointerId)) moveTo((100 * clientX) / innerWidth);
  };
  splitter.onkeydown = ({ key }) => {
    const split = Number(splitter.getAttribute('aria-valuenow'));
    if (key === 'ArrowLeft') moveTo(split - STRIDE);
    if (key === 'ArrowRight') moveTo(split + STRIDE);
  };
}
