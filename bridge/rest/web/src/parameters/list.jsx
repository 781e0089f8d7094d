// The parameters of a device, by menu and by search.
import { chosen, Dropdown, isFound, paged, Search } from '../parts/choices.jsx';
import { ParameterRow } from './row.jsx';
import { needsSaving } from './unsaved.jsx';

const PAGE = 50;

/** "P08" of "P08.02.03". Codes of other forms have no menu. @param {string} code */
const menuOf = (code) => /^[A-Z]+\d+(?=\.\d)/.exec(code)?.[0] ?? '';

/** The descriptors give a menu no title, so its first parameter stands for it.
 * @param {import('./row.jsx').Row[]} rows */
function menusOf(rows) {
  const menus = new Map([['', 'All menus']]);
  for (const { code, parameter } of rows) {
    const menu = menuOf(code);
    if (!menus.has(menu)) menus.set(menu, parameter.name ? `${menu}: ${parameter.name}, …` : menu);
  }
  return menus;
}

/** @param {{detail: Detail, rows: import('./row.jsx').Row[],
 *          knowledge: import('./knowledge.js').Knowledge}} props */
export function ParameterList({ detail, rows, knowledge: { readings, unsaved } }) {
  const menus = menusOf(rows);
  const menu = chosen('menu', [...menus.keys()]);
  const found = rows.filter(
    ({ code, parameter }) => (!menu || menuOf(code) === menu) && isFound(code, parameter.name),
  );
  const [shown, pager] = paged(found, PAGE);
  return (
    <section class="panel" aria-label="Parameters">
      <div class="toolbar parameter-filters">
        <Search label="Find a name or code" />
        {menus.size > 2 && (
          <Dropdown name="menu" label="Menu" options={[...menus]} reset={{ page: '' }} />
        )}
      </div>
      <ul class="rows">
        {shown.map((row) => (
          <ParameterRow
            key={row.code}
            detail={detail}
            row={row}
            reading={readings.get(row.code)}
            unsaved={needsSaving(detail) && unsaved.has(row.code)}
          />
        ))}
      </ul>
      {!found.length && (
        <p class="muted">
          No parameter {menu && `in menu ${menu} `}matches. Try other words
          {menu && ', or all menus'}.
        </p>
      )}
      {pager}
    </section>
  );
}
