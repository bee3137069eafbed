/** Finds the syntax and the built-ins in a script that Safari 15.4 lacks, by MDN's compatibility data. */
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { createRequire } from 'node:module';

const { api, javascript } = createRequire(import.meta.url)('@mdn/browser-compat-data');

const OLDEST = 15.4;
/** A call of a method does not say on which class, so only the methods of these are known by name. */
const PAGE_CLASSES = ['AbortSignal', 'Blob', 'Response', 'Element', 'HTMLElement', 'Document', 'Node', 'EventTarget'];

function isTooNew(feature) {
  const support = feature?.__compat?.support.safari_ios;
  return (
    support !== undefined &&
    ![support].flat().some(({ version_added: added }) => parseFloat(String(added).replace('≤', '')) <= OLDEST)
  );
}

/** The methods that none of the classes has had for long enough. */
function tooNewMethods() {
  const classes = [...Object.values(javascript.builtins), ...PAGE_CLASSES.map((name) => api[name])];
  const members = classes.filter((each) => !isTooNew(each)).flatMap(Object.entries);
  const old = new Set(members.filter(([, feature]) => !isTooNew(feature)).map(([name]) => name));
  return new Set(members.map(([name]) => name).filter((name) => !old.has(name)));
}

const TOO_NEW_METHODS = tooNewMethods();
const globalNamed = (name) => [javascript.builtins, api].find((all) => Object.hasOwn(all, name))?.[name];

/** The names in `harmless` are passed over. */
export function tooNewIn(code, sourceType, harmless = []) {
  const found = new Set();
  const [called, defined, guarded] = [new Set(), new Set(harmless), new Set()];
  // Safari 15.4 has all of ES2022 but static blocks, and all of ES2018 but lookbehinds.
  full(parse(code, { ecmaVersion: 2022, sourceType }), (node) => {
    const { type, regex, callee, object, property, key, id, left } = node;
    if (type === 'StaticBlock') found.add('a static block');
    if (/\(\?<[=!]/.test(regex?.pattern)) found.add(`a lookbehind in ${node.raw}`);
    if (key ?? id ?? left?.property) defined.add((key ?? id ?? left.property).name);
    if (node.operator === 'typeof') guarded.add(node.argument.name);
    if (callee?.property && !node.optional && TOO_NEW_METHODS.has(callee.property.name))
      called.add(callee.property.name);
    if (callee?.name?.length > 3 && isTooNew(globalNamed(callee.name))) called.add(callee.name);
    const owner = callee?.object?.name && globalNamed(callee.object.name);
    const member = callee?.property?.name;
    if (owner && isTooNew(owner[`${member}_static`] ?? owner[member])) found.add(`${callee.object.name}.${member}`);
    if (object?.name === 'document' && !node.computed && isTooNew(api.Document[property.name]))
      found.add(`document.${property.name}`);
  });
  return [
    ...[...found].filter((name) => !harmless.includes(name)),
    ...[...called].filter((name) => !defined.has(name) && !guarded.has(name)),
  ];
}
