/** A spreadsheet runs a cell that begins with one of these, also in their wide forms and after spaces. */
const FORMULA = /^[\0- \s]*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r\n]/;
/** Some spreadsheets split a line at these, whatever the quotes, so the text after one may become a cell too. */
const INNER_FORMULA = /([;\t\r\n][\s"]*)(?=[=+\-@\uff1d\uff0b\uff0d\uff20])/g;

function cellOf(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const text = typeof value === 'string' ? value : value == null ? '' : JSON.stringify(value);
  const harmless = (FORMULA.test(text) ? "'" : '') + text.replace(INNER_FORMULA, "$1'");
  return `"${harmless.replaceAll('"', '""')}"`;
}

/** As RFC 4180 has it. */
export function toCsv(rows: unknown[][]): string {
  return rows.map((row) => row.map(cellOf).join(',') + '\r\n').join('');
}
