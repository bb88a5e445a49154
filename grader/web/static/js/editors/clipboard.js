// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, one row a line.

// A quoted cell is one that holds a line break or a quote. A lone " is a terminal like any other.
const CELL = /"((?:[^"\t]|"")*(?:\n|"")(?:[^"\t]|"")*)"(?=[\t\n]|$)|([^\t\n]*)/y;

export function readBlock(pasted) {
  const text = pasted.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  const block = [[]];
  for (let at = 0; at <= text.length; at = CELL.lastIndex + 1) {
    if (text[at - 1] === "\n") block.push([]);
    CELL.lastIndex = at;
    const [, quoted, plain] = CELL.exec(text);
    block.at(-1).push((plain ?? quoted.replaceAll('""', '"').replaceAll("\n", " ")).trim());
  }
  return block;
}

export function writeBlock(block) {
  const spell = (cell) => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  return block.map((line) => line.map(spell).join("\t")).join("\n");
}
