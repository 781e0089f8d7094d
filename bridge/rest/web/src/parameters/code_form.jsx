// For a device without a table: a parameter joins the list once it has been read.
import { useState } from 'preact/hooks';
import { Outcome } from '../commands/outcome.jsx';
import { useCommand } from '../commands/use_command.js';
import { choose } from '../place.js';
import { storageText } from '../words/parameters.js';

/** @param {{detail: Detail}} props */
export function CodeForm({ detail }) {
  const types = detail.commands.read_parameter.arguments.type.choices ?? [];
  const read = useCommand(detail, 'read_parameter', 'code');
  const [code, setCode] = useState('');
  const [type, setType] = useState('');
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    choose({ find: '', menu: '' });
    read.run({ code: code.trim(), type });
  }
  return (
    <form class="panel" onSubmit={submit}>
      <h2>Read a parameter</h2>
      <p class="muted">
        Busbar has no list of the parameters of this model. Take the code and the range from its
        operating manual. Before you change a value, compare it with the display of the device.
      </p>
      <div class="parameter-fields">
        <label>
          Code, such as P01.07
          <input
            required
            autocapitalize="characters"
            autocomplete="off"
            spellcheck={false}
            value={code}
            onInput={({ currentTarget }) => setCode(currentTarget.value)}
          />
        </label>
        <label>
          Type
          <select
            required
            value={type}
            onChange={({ currentTarget }) => setType(currentTarget.value)}
          >
            {!type && <option value="">Choose…</option>}
            {types.map((each) => (
              <option value={each}>{storageText(each)}</option>
            ))}
          </select>
        </label>
      </div>
      <button class="primary" aria-disabled={read.busy}>
        Read
      </button>
      <Outcome command={read} detail={detail} />
    </form>
  );
}
