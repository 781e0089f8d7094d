// What the user types as the value of a parameter.

/** A device without a table tells only how it stores a value.
 * @param {string} [type] @returns {Parameter} */
export function untabledParameter(type = '') {
  const bits = /^int(\d+)$/.exec(type)?.[1];
  const size = 2 ** (Number(bits) - 1);
  return bits ? { name: '', min: -size, max: size - 1, step: 1 } : { name: '' };
}

/** @param {Ranged} parameter */
export function rangeText({ min, max, step, unit }) {
  const inUnit = unit ? ` ${unit}` : '';
  return `${min} to ${max}${inUnit}, in steps of ${step}${inUnit}`;
}

/** The step is left to the bridge, because other settings of a device can move the decimal point.
 * @param {string} typed @param {Ranged} parameter @returns {{value: number} | {error: string}} */
export function parseNumber(typed, parameter) {
  const text = typed.trim().replace(',', '.').replace('−', '-');
  if (!/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text)) return { error: 'Type a number, without its unit.' };
  // "1,000" is a thousand to some, and one to others.
  if (/^[-+]?[1-9]\d{0,2}\.\d\d0$/.test(text)) {
    const [whole, fraction] = [text.replace('.', ''), Number(text)];
    return { error: `This can be read in two ways. Type ${whole} or ${fraction}.` };
  }
  const value = Number(text);
  const { min = -Infinity, max = Infinity } = parameter;
  return value < min || value > max
    ? { error: `The range is ${rangeText(parameter)}.` }
    : { value };
}
