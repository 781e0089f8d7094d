// The one confirmation. It needs two different actions in two places, so neither a double tap nor
// a key that repeats can pass it.
import './confirmation.css';

import { render } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Facts } from '../parts/facts.jsx';
import { useLapse } from './lapse.js';
import { LostValues, useLostValues } from './lost_values.jsx';

/**
 * @typedef {object} Question
 * @property {string} action In a few words, for the title and the button: "Start engine".
 * @property {Device} device
 * @property {string} [about] What the action does.
 * @property {[label: string, text: string][]} facts The arguments, and the present state.
 * @property {Points} [lost] The user sees the values of these points before they can go on.
 * @property {string} [warning]
 * @property {boolean} [typed] The user must type the id of the device.
 */

/** The first of the two actions: a tick, or else the `id` typed.
 * @param {{id?: string, waiting: boolean, onChange: (given: boolean) => void}} props */
const Consent = ({ id, waiting, onChange }) =>
  id ? (
    <label>
      <span>
        This cannot be undone. Type <b>{id}</b> to go on.
      </span>
      <input
        autocapitalize="off"
        autocomplete="off"
        spellcheck={false}
        onInput={({ currentTarget }) => onChange(currentTarget.value.trim() === id)}
      />
    </label>
  ) : (
    <label class="check">
      <input
        type="checkbox"
        disabled={waiting}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      Yes, do this now
    </label>
  );

/** @param {Question & {onAnswer: (confirmed: boolean) => void}} props */
function Confirmation({ action, device, about, facts, lost = {}, warning, typed, onAnswer }) {
  const old = useLostValues(device, lost);
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const [armed, setArmed] = useState(false);
  const [lapse, checkLapse] = useLapse(device);
  // The control that had the focus may have gone.
  useLayoutEffect(() => {
    if (lapse) dialog.current?.querySelector('button')?.focus();
  }, [lapse]);
  useLayoutEffect(() => {
    const close = () => dialog.current?.close();
    dialog.current?.showModal();
    // Nobody should come back to a question about another page, or about the plant as it was.
    addEventListener('hashchange', close);
    document.addEventListener('visibilitychange', close);
    return () => {
      removeEventListener('hashchange', close);
      document.removeEventListener('visibilitychange', close);
    };
  }, []);
  return (
    <dialog
      class="panel confirmation"
      ref={dialog}
      aria-labelledby="question"
      onClose={({ currentTarget }) => onAnswer(currentTarget.returnValue === 'confirmed')}
    >
      <h2 id="question">
        {action} on {device.name}?
      </h2>
      {lapse ? (
        <p class="notice warn" role="alert">
          {lapse} Nothing was sent.
        </p>
      ) : (
        <>
          {about && <p class="muted">{about}</p>}
          <Facts facts={facts} />
          <LostValues points={lost} lost={old} />
          {warning && <p class="notice warn">{warning}</p>}
          <Consent id={typed ? device.id : undefined} waiting={old.reading} onChange={setArmed} />
        </>
      )}
      <div class="answers">
        <button autofocus onClick={() => dialog.current?.close()}>
          {lapse ? 'Close' : action.startsWith('Cancel') ? 'Let it run' : 'Cancel'}
        </button>
        <button
          class="danger"
          disabled={!armed || old.reading || !!lapse}
          onClick={() => checkLapse() || dialog.current?.close('confirmed')}
        >
          {action}
        </button>
      </div>
    </dialog>
  );
}

/** @param {Question} question @returns {Promise<boolean>} */
export function confirm(question) {
  const root = document.body.appendChild(document.createElement('div'));
  return new Promise((resolve) => {
    /** @param {boolean} confirmed */
    const onAnswer = (confirmed) => {
      render(null, root);
      root.remove();
      resolve(confirmed);
    };
    render(<Confirmation {...question} onAnswer={onAnswer} />, root);
  });
}
