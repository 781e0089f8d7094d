// Swagger UI's own objects have no types.
import { changeToken, savedToken } from '../link/token.js';

/** Authorize and Logout sign the tab in and out, for the dashboard too. */
export const oneSignIn = () => ({
  statePlugins: {
    auth: {
      wrapActions: {
        authorize: (/** @type {Function} */ authorize) => (/** @type {any} */ schemes) => {
          const token = String(schemes.token?.value ?? '').trim();
          return token === savedToken() ? authorize(schemes) : changeToken(token);
        },
        logout: () => () => changeToken(''),
      },
    },
  },
});

/** Searches the paths and the summaries. Swagger UI's own filter searches only the tags. */
export const wordFilter = () => ({
  fn: {
    /** @param {any} tags @param {string} search */
    opsFilter(tags, search) {
      const words = search.toLowerCase().split(/\s+/);
      /** @param {any} item */
      const isFound = (item) => {
        const text = `${item.get('path')} ${item.getIn(['operation', 'summary'])}`.toLowerCase();
        return words.every((word) => text.includes(word));
      };
      return tags
        .map((/** @type {any} */ tag) =>
          tag.set('operations', tag.get('operations').filter(isFound)),
        )
        .filter((/** @type {any} */ tag) => tag.get('operations').size > 0);
    },
  },
  wrapComponents: {
    /** @param {any} _original @param {any} system */
    FilterContainer:
      (_original, { React, layoutActions }) =>
      () =>
        React.createElement('input', {
          className: 'find',
          type: 'search',
          placeholder: 'Find a route or a command',
          'aria-label': 'Find a route or a command',
          onChange: (/** @type {any} */ event) => layoutActions.updateFilter(event.target.value),
        }),
  },
});
