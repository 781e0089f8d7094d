/* global SwaggerUIBundle */
// Swagger UI, with the commands of one device. A plant's thousands would take it many seconds.
import './docs/docs.css';

import { render } from 'preact';
import { Bar } from './docs/bar.jsx';
import { withGuardedExamples } from './docs/examples.js';
import { oneSignIn, wordFilter } from './docs/plugins.js';
import { fetchJson, withQuery } from './link/api.js';
import { authorization, savedToken } from './link/token.js';
import { errorText } from './words/errors.js';

/** Without a good token there are none, and the document has only the general routes.
 * @returns {Promise<{devices: Device[], error?: string}>} */
const listDevices = () =>
  fetchJson('devices').catch((error) => ({
    devices: [],
    error: error.status === 401 ? 'Use Authorize to see the devices.' : errorText(error),
  }));

async function start() {
  const { devices, error } = await listDevices();
  const wanted = new URLSearchParams(location.search).get('device');
  const device = devices.find(({ id }) => id === wanted) ?? devices[0];
  const unknown = device && wanted && device.id !== wanted && `There is no device “${wanted}”.`;
  const bar = /** @type {Element} */ (document.querySelector('.bar'));
  render(<Bar devices={devices} chosen={device?.id} message={unknown || error} />, bar);

  const url = withQuery('openapi.json', { device: device?.id });
  const answer = await fetch(url, { headers: error ? {} : authorization() });
  const swagger = SwaggerUIBundle({
    spec: withGuardedExamples(await answer.json()),
    dom_id: '#docs',
    validatorUrl: null,
    deepLinking: true,
    filter: true,
    defaultModelsExpandDepth: 0,
    plugins: [oneSignIn, wordFilter],
    onComplete: () => savedToken() && swagger.preauthorizeApiKey('token', savedToken()),
  });
}

start();
