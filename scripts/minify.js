import { minifySync } from 'oxc-minify';

export const OLDEST_BROWSER = 'safari15.4';

export function minify(fileName, source) {
  const { code, errors } = minifySync(fileName, source, {
    compress: { target: OLDEST_BROWSER },
    codegen: { legalComments: 'none' },
  });
  if (errors.length) throw new Error(`${fileName}: ${errors[0].message}`);
  // It writes line breaks in strings as they are, and Blockly trims and indents the lines of generated code.
  return code.trimEnd().replaceAll('\n', '\\n');
}
