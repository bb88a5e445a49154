// Characters that are hard to type.

export const SHORTCUTS = {
  "→": "->",
  "•": ".",
  ε: "\\\\",
  "⇒": "=>",
  "⋖": "<.",
  "≐": "=.",
  "⋗": ".>",
};

/** The shortcuts for these keys, less any that could be part of one of the grammar's symbols. */
export function usableShortcuts(keys, symbols) {
  const clashes = (typed) =>
    symbols.some((symbol) => symbol.includes(typed)) || [...typed].every((c) => symbols.includes(c));
  return keys.filter((key) => SHORTCUTS[key] && !clashes(SHORTCUTS[key])).map((key) => [SHORTCUTS[key], key]);
}

/** Replaces a shortcut that has just been typed before the caret. */
export function expand(field, shortcuts) {
  const end = field.selectionStart;
  const found = shortcuts.find(([typed]) => field.value.slice(0, end).endsWith(typed));
  if (found) field.setRangeText(found[1], end - found[0].length, end, "end");
}

/** Indents a new line as far as the one before it, as an outline of a tree needs. */
export function keepIndent(field) {
  const caret = field.selectionStart;
  const [indent] = /^[ \t]*/.exec(field.value.slice(0, caret).split("\n").at(-2) ?? "");
  field.setRangeText(indent, caret, caret, "end");
}

export function insert(field, text) {
  field.focus();
  field.setRangeText(text, field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}
