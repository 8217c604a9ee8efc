export interface Bar {
  label: string;
  value: number;
  highlighted?: boolean;
}

const [WIDTH, LABEL_WIDTH, VALUE_WIDTH, ROW] = [680, 170, 70, 36];

export function barChart(title: string, bars: Bar[]): string {
  const longest = Math.max(...bars.map(({ value }) => value));
  const rows = bars.map(({ label, value, highlighted }, index) => {
    const top = 48 + index * ROW;
    const length = Math.round((value / longest) * (WIDTH - LABEL_WIDTH - VALUE_WIDTH));
    return [
      `<text x="${LABEL_WIDTH - 10}" y="${top + 17}" text-anchor="end">${label}</text>`,
      `<rect x="${LABEL_WIDTH}" y="${top}" width="${length}" height="24" fill="${highlighted ? '#d9531e' : '#9aa5b1'}"/>`,
      `<text x="${LABEL_WIDTH + length + 8}" y="${top + 17}">${Math.round(value).toLocaleString('en')}</text>`,
    ].join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${56 + bars.length * ROW}" font-family="sans-serif" font-size="14">`,
    '<rect width="100%" height="100%" fill="white"/>',
    `<text x="16" y="28" font-weight="bold">${title}</text>`,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
