// The token lasts as long as the browser's tab. The dashboard and /docs share it.
const KEY = 'busbar.token';

export const savedToken = () => sessionStorage.getItem(KEY) ?? '';

/** Forgets all that the tab remembers of the caller before, and starts the page again.
 * @param {string} token Empty to sign out. */
export function changeToken(token) {
  sessionStorage.clear();
  sessionStorage.setItem(KEY, token);
  location.reload();
}

/** @returns {Record<string, string>} */
export const authorization = (token = savedToken()) =>
  token ? { Authorization: `Bearer ${token}` } : {};
