export const code = (text) => `\`${text}\``;

export function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

/** Empty blocks are left out. */
export function page(title, blocks) {
  const notice = '<!-- Generated from the source by `npm run openapi`. -->';
  return `${[notice, `# ${title}`, ...blocks.filter(Boolean)].join('\n\n')}\n`;
}
