import { displayReading } from '../words/numbers.js';

export const Unknown = () => (
  <span class="unknown" role="img" aria-label="Not known">
    —
  </span>
);

/** One value with its unit. The tooltip has every digit that the device gave.
 * @param {{point: Point, value: Value | undefined}} props */
export function Reading({ point, value }) {
  if (value == null) return <Unknown />;
  const [text, unit] = displayReading(value, point);
  const isNumber = point.type === 'number';
  return (
    <span
      class={isNumber ? 'number' : ''}
      title={isNumber ? `${value} ${point.unit ?? ''}` : undefined}
    >
      {text}
      {unit && <small> {unit}</small>}
    </span>
  );
}
