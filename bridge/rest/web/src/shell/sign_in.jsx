import { changeToken, savedToken } from '../link/token.js';
import { Page } from '../parts/page.jsx';

/** @param {import('preact').JSX.TargetedSubmitEvent<HTMLFormElement>} event */
function signIn(event) {
  event.preventDefault();
  changeToken(String(new FormData(event.currentTarget).get('token')).trim());
}

export function SignIn() {
  return (
    <form class="panel sign-in" onSubmit={signIn}>
      <Page title="Sign in" />
      <p class="muted">
        This bridge needs a token. Tokens are under <code>http.tokens</code> in its config.
      </p>
      <label>
        Token
        <input name="token" type="password" pattern="[ -~]+" required autofocus />
      </label>
      {savedToken() && (
        <p class="notice bad" role="alert">
          The bridge did not accept that token.
        </p>
      )}
      <button class="primary">Sign in</button>
    </form>
  );
}
