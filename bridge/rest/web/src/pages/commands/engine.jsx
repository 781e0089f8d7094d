import { Outcome } from '../../commands/outcome.jsx';
import { useCommand } from '../../commands/use_command.js';
import { engineVerdict, present } from './following.js';
import { modeText } from './mode.jsx';

/** @param {TabProps} props */
export function Engine(props) {
  const { detail } = props;
  const start = useCommand(detail, 'start_engine');
  const stop = useCommand(detail, 'stop_engine');
  const running = present(props, 'engine_running');
  const state = running === undefined ? 'Not known' : running ? 'Running' : 'Stopped';
  /** @type {[string, string][]} */
  const facts = [
    ['Engine', state],
    ['Mode', modeText(present(props, 'mode'))],
  ];
  /** A start that a stop has followed must not say that the engine is starting.
   * @param {typeof start} command @param {typeof start} opposite */
  const run = (command, opposite) => async () => {
    const job = await command.run({}, { facts });
    if (job && job.status !== 'failed' && !opposite.busy) opposite.dismiss();
  };
  return (
    <section class="panel" aria-label="Engine">
      <header>
        <h2>Engine</h2>
        <span class={`pill ${running ? 'active' : 'idle'}`}>{state}</span>
      </header>
      <div class="big-buttons">
        <button aria-disabled={start.busy} onClick={run(start, stop)}>
          Start engine
        </button>
        <button class="danger" onClick={run(stop, start)}>
          Stop engine
        </button>
      </div>
      <p class="muted">
        Start and Stop need the mode Manual. In other modes, select Off to stop the engine. This is
        not an emergency stop.
      </p>
      {[stop, start].map((command) => (
        <Outcome command={command} detail={detail} verdict={engineVerdict(command.job, running)} />
      ))}
    </section>
  );
}
