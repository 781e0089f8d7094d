// From the fields of a form to the arguments of a command.
import { displayDuration } from '../../words/times.js';

/** @type {Record<string, number>} */
const SECONDS = { s: 1, min: 60, h: 3600 };

/** @param {Argument} argument */
export function rangeText({ type, min, max, unit }) {
  if (min == null || max == null) return unit && type !== 'duration' ? `In ${unit}` : '';
  if (type === 'duration') return `From ${displayDuration(min)} to ${displayDuration(max)}`;
  return `From ${min} to ${max} ${unit ?? ''}`.trim();
}

/** @param {File} file */
async function documentIn(file) {
  try {
    return JSON.parse(await file.text());
  } catch {
    throw new Error(`“${file.name}” is not a JSON file.`);
  }
}

/** @param {Argument} argument @param {string} text @param {string} unit */
function durationOf({ min = 1, max = Infinity }, text, unit) {
  if (!/^\d+$/.test(text)) throw new Error('Give a whole number.');
  const seconds = Number(text) * SECONDS[unit];
  if (seconds < min) throw new Error(`The shortest time is ${displayDuration(min)}.`);
  if (seconds > max) throw new Error(`The longest time is ${displayDuration(max)}.`);
  return `${Number(text)}${unit}`;
}

/** Throws what the browser has found, in words that do not depend on its language.
 * @param {Argument} argument @param {ValidityState} validity */
function checkValidity({ type, min, max, step = 1 }, validity) {
  if (validity.badInput) {
    throw new Error(type === 'time' ? 'Give both the date and the time.' : 'Give a number.');
  }
  if (validity.rangeUnderflow) throw new Error(`The lowest value is ${min}.`);
  if (validity.rangeOverflow) throw new Error(`The highest value is ${max}.`);
  if (validity.stepMismatch && type !== 'time') {
    throw new Error(step === 1 ? 'Give a whole number.' : `The value goes in steps of ${step}.`);
  }
}

/** Undefined for an empty field.
 * @param {string} name @param {Argument} argument @param {FormData} data */
function valueOf(name, argument, data) {
  const { type, choices } = argument;
  const entries = data.getAll(name).filter(Boolean);
  const [first] = entries;
  if (first instanceof File) return first.name ? documentIn(first) : undefined;
  if (!first) return undefined;
  if (type === 'boolean') return first === 'true';
  if (type === 'list') return choices ? entries : first.trim().split(/\s*,\s*/);
  if (type === 'duration') return durationOf(argument, first, `${data.get(`${name}/unit`)}`);
  if (type === 'time') return /T\d\d:\d\d$/.test(first) ? `${first}:00` : first;
  return type === 'integer' || type === 'number' ? Number(first) : first;
}

/** Gives the arguments, and an error for each field that is wrong. The first such gets the focus.
 * @param {HTMLFormElement} form @param {Record<string, Argument>} fields */
export async function readForm(form, fields) {
  const data = new FormData(form);
  /** @param {string} name */
  const control = (name) => /** @type {HTMLInputElement} */ (form.querySelector(`[name=${name}]`));
  /** @type {Args} */
  const args = {};
  /** @type {Record<string, string>} */
  const errors = {};
  for (const [name, argument] of Object.entries(fields)) {
    try {
      checkValidity(argument, control(name).validity);
      const value = await valueOf(name, argument, data);
      if (value !== undefined) args[name] = value;
      else if (argument.required) errors[name] = 'This is needed.';
    } catch (error) {
      errors[name] = /** @type {Error} */ (error).message;
    }
  }
  const [wrong] = Object.keys(errors);
  if (wrong) control(wrong).focus();
  return { args, errors };
}
