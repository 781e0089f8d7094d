/* global SwaggerUIBundle */
import { authorization } from './link/token.js';

SwaggerUIBundle({
  url: 'openapi.json',
  dom_id: '#docs',
  validatorUrl: null,
  /** With the dashboard's token, the document also lists the devices' commands.
   * @param {{headers: Record<string, string>}} request */
  requestInterceptor: (request) => ({
    ...request,
    headers: { ...authorization(), ...request.headers },
  }),
});
