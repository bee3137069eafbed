/** As much of GLSL's preprocessor as is needed to find the lines of a shader that are compiled. */

type Macros = Map<string, string>;

/** The binary operators, from the weakest to the strongest. */
const OPERATORS: Record<string, (a: number, b: number) => number | boolean>[] = [
  { '||': (a, b) => a || b },
  { '&&': (a, b) => a && b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => Math.trunc(a / b) },
];

/** The value of an integer expression, as in `#if` or in the size of an array. An unknown name counts as 0. */
export function evaluate(expression: string, macros: Macros): number {
  const tokens = expression.match(/\w+|&&|\|\||[<>=!]=|\S/g) ?? [];
  let at = 0;

  function operand(): number {
    const token = tokens[at++] ?? '';
    if (token === '!') return Number(!operand());
    if (token === '-') return -operand();
    if (token === '(') {
      const value = operation(0);
      at++;
      return value;
    }
    if (token === 'defined') {
      const hasBrackets = tokens[at] === '(';
      const name = tokens[hasBrackets ? at + 1 : at]!;
      at += hasBrackets ? 3 : 1;
      return Number(macros.has(name));
    }
    const replacement = macros.get(token);
    return replacement && replacement !== token ? evaluate(replacement, macros) : parseInt(token) || 0;
  }

  function operation(strength: number): number {
    const operators = OPERATORS[strength];
    if (!operators) return operand();
    let value = operation(strength + 1);
    while (Object.hasOwn(operators, tokens[at] ?? '')) {
      const apply = operators[tokens[at++]!]!;
      value = Number(apply(value, operation(strength + 1)));
    }
    return value;
  }

  return operation(0);
}

/** A shader without its comments, its directives and the branches that are switched off. Macros are not expanded. */
export function preprocess(source: string): { code: string; macros: Macros } {
  const macros: Macros = new Map([['__VERSION__', source.startsWith('#version 300') ? '300' : '100']]);
  const lines: string[] = [];
  /** For each open `#if`: whether its current branch is compiled, is off with a later one to try, or comes too late. */
  const branches: ('on' | 'off' | 'over')[] = [];

  for (const line of source.replace(/\/\*[^]*?\*\/|\/\/.*|\\\n/g, '').split('\n')) {
    const [, directive = '', rest = ''] = /^\s*#\s*(\w+)\s*(.*)/.exec(line) ?? [];
    const isCompiled = (branches.at(-1) ?? 'on') === 'on';
    if (directive.startsWith('if')) {
      const condition = { ifdef: `defined ${rest}`, ifndef: `!defined ${rest}` }[directive] ?? rest;
      if (!isCompiled) branches.push('over');
      else branches.push(evaluate(condition, macros) ? 'on' : 'off');
    } else if (directive === 'elif' || directive === 'else') {
      if (branches.pop() !== 'off') branches.push('over');
      else branches.push(directive === 'else' || evaluate(rest, macros) ? 'on' : 'off');
    } else if (directive === 'endif') branches.pop();
    else if (!isCompiled) continue;
    else if (directive === 'define') macros.set(rest.split(/\W/)[0]!, rest.replace(/^\w+/, '').trim());
    else if (directive === 'undef') macros.delete(rest.trim());
    else if (!directive) lines.push(line);
  }
  return { code: lines.join('\n'), macros };
}
