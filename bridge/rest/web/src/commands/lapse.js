// A question is about one device as it was when the question opened.
import { useEffect, useState } from 'preact/hooks';
import { bridgeInfo } from '../link/bridge.js';
import { identityOf } from '../link/device.js';
import { plant } from '../link/plant.js';

const VALID_MS = 120_000;
const CHECK_MS = 250;

const moment = () => ({ time: Date.now(), access: bridgeInfo()?.caller.access });

/** @param {Device} device @param {ReturnType<typeof moment>} opened */
function lapseOf(device, opened) {
  const now = plant.devices.get(device.id);
  const { time, access } = moment();
  if (plant.link === 'locked') return 'The bridge no longer accepts your token.';
  // A refused token shows first as an access that is not known.
  if (access && access !== opened.access) return 'Your access has changed.';
  if (!now) return 'The device is no longer in the config.';
  if (identityOf(now) !== identityOf(device) || now.access !== device.access) {
    return 'The device or its config has changed.';
  }
  return time - opened.time > VALID_MS ? 'This question is too old.' : '';
}

/** Why the question can no longer be answered, or nothing. A lapse is final.
 * @param {Device} device @returns {[lapse: string, check: () => string]} */
export function useLapse(device) {
  const [opened] = useState(moment);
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
