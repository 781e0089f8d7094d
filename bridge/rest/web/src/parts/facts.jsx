/** Names on the left, and their values on the right.
 * @param {{facts: [label: string, text: string][]}} props */
export const Facts = ({ facts }) =>
  facts.length === 0 ? null : (
    <dl class="facts">
      {facts.map(([label, text]) => (
        <div>
          <dt>{label}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
