import { hasAccess, mayRun } from '../link/bridge.js';

/** Says what is missing for a command, and who lacks it.
 * @param {{detail: Detail, command: string, to: string}} props `to` is what the user cannot do. */
export function AccessNote({ detail, command, to }) {
  if (mayRun(detail, command)) return null;
  const { access } = detail.commands[command];
  return (
    <p class="notice idle">
      To {to}, you need the access “{access}”.{' '}
      {hasAccess(access) ? (
        <>
          Add <code>access: {access}</code> to this device in the config.
        </>
      ) : (
        'Sign in with a token that has this access.'
      )}
    </p>
  );
}
