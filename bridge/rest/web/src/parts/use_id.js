import { useState } from 'preact/hooks';

let count = 0;

/** An id for an element. Preact's own `useId` counts from zero again at each redraw of the page,
 * so a field that appears later would get the id of another. */
export const useId = () => useState(() => `field-${(count += 1)}`)[0];
