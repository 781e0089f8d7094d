// A question is about one device as it was when the question opened.
import { useEffect, useState } from 'preact/hooks';
import { identityOf } from '../link/device.js';
import { plant } from '../link/plant.js';

const VALID_MS = 120_000;
const CHECK_MS = 250;

/** @param {Device} device @param {number} opened */
function lapseOf(device, opened) {
  const now = plant.devices.get(device.id);
  if (plant.link === 'locked') return 'The bridge no longer accepts your token.';
  if (!now) return 'The device is no longer in the config.';
  if (identityOf(now) !== identityOf(device) || now.access !== device.access) {
    return 'The device or its config has changed.';
  }
  return Date.now() - opened > VALID_MS ? 'This question is too old.' : '';
}

/** Why the question can no longer be answered, or nothing. A lapse is final.
 * @param {Device} device @returns {[lapse: string, check: () => string]} */
export function useLapse(device) {
  const [opened] = useState(Date.now);
  const [lapse, setLapse] = useState('');
  function check() {
    const found = lapseOf(device, opened);
    setLapse((earlier) => earlier || found);
    return found;
  }
  useEffect(() => {
    const timer = setInterval(check, CHECK_MS);
    return () => clearInterval(timer);
  }, []);
  return [lapse, check];
}
