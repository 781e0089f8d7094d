// What an operator needs comes first. What loses data or changes the setup is folded away.
import './commands.css';

import { hasAccess, mayRun } from '../../link/bridge.js';
import { choice, choose } from '../../place.js';
import { plural, titleOf } from '../../words/names.js';
import { CommandForm } from './command_form.jsx';
import { Datalogger } from './datalogger.jsx';
import { Engine } from './engine.jsx';
import { Keys } from './keys.jsx';
import { Mode } from './mode.jsx';
import { commandsOfTab, sectionOf } from './sections.js';
import { TestRun } from './test_run.jsx';

/** @type {[import('./sections.js').Section, title: string][]} */
const FOLDED = [
  ['resets', 'Resets'],
  ['settings', 'Settings'],
  ['erase', 'Erasing and service'],
];

/** @typedef {TabProps & {names: string[]}} ListProps */

/** @param {ListProps} props */
const Forms = ({ names, ...tab }) => (
  <div class="rows">
    {names.map((name) => (
      <CommandForm key={name} name={name} {...tab} />
    ))}
  </div>
);

/** @param {ListProps & {title: string}} props */
const Listed = ({ title, ...list }) =>
  list.names.length ? (
    <section class="panel" aria-label={title}>
      <h2>{title}</h2>
      <Forms {...list} />
    </section>
  ) : null;

/** @param {ListProps & {section: string, title: string}} props */
const Folded = ({ section, title, ...list }) =>
  list.names.length ? (
    <details
      class="panel command-fold"
      open={!!choice(section)}
      onToggle={({ currentTarget }) => choose({ [section]: currentTarget.open ? 'open' : '' })}
    >
      <summary>
        <h2>{title}</h2> <span class="muted">{plural(list.names.length, 'command')}</span>
      </summary>
      <Forms {...list} />
    </details>
  ) : null;

/** Says which commands are missing, and whose access is too low. @param {ListProps} props */
function BeyondAccess({ detail, names }) {
  if (!names.length) return null;
  const levels = [...new Set(names.map((name) => detail.commands[name].access))];
  return (
    <section class="panel">
      <h2>Commands that need more access</h2>
      {levels.map((level) => (
        <div>
          <p>
            {hasAccess(level)
              ? `The config does not give this device the access “${level}”:`
              : `You do not have the access “${level}”:`}
          </p>
          <p class="muted">
            {names
              .filter((name) => detail.commands[name].access === level)
              .map(titleOf)
              .join(', ')}
          </p>
        </div>
      ))}
    </section>
  );
}

/** @param {TabProps} props */
export function CommandsTab(props) {
  const { detail } = props;
  const { commands } = detail;
  const names = commandsOfTab(detail);
  const left = new Set(names.filter((name) => mayRun(detail, name)));
  /** Takes commands that have a panel of their own from the lists. @param {string[]} wanted */
  const take = (...wanted) =>
    wanted.every((name) => left.has(name)) && wanted.every((name) => left.delete(name));
  const has = {
    mode: !!commands.set_mode?.arguments.mode?.choices && take('set_mode'),
    engine: take('start_engine', 'stop_engine'),
    keys: !!commands.press_key?.arguments.key?.choices && take('press_key'),
    // Anyone may read the reports.
    test: !!commands.run_test?.arguments.duration,
    datalogger: take('read_datalog_status', 'read_datalog'),
  };
  if (has.test) left.delete('run_test');
  /** @param {import('./sections.js').Section} section */
  const listOf = (section) => ({
    ...props,
    names: [...left].filter((name) => sectionOf(name, commands[name]) === section),
  });
  return (
    <>
      {(has.mode || has.engine) && (
        <div class="operator-panels">
          {has.mode && <Mode {...props} />}
          {has.engine && <Engine {...props} />}
        </div>
      )}
      <Listed title="Alarms" {...listOf('alarms')} />
      {(has.test || has.keys) && (
        <div class="operator-panels">
          {has.keys && <Keys {...props} />}
          {has.test && <TestRun {...props} />}
        </div>
      )}
      <Listed title="Operate" {...listOf('operate')} />
      {has.datalogger && <Datalogger {...props} />}
      <Listed title="Read out" {...listOf('read')} />
      {FOLDED.map(([section, title]) => (
        <Folded {...{ section, title }} {...listOf(section)} />
      ))}
      <BeyondAccess {...props} names={names.filter((name) => !mayRun(detail, name))} />
      <a href={`#/jobs?device=${detail.id}`}>All jobs of this device</a>
    </>
  );
}
