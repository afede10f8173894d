/** The path in a Markdown link that has no scheme, up to any `#anchor`. */
export const RELATIVE_LINK = /(?<=\[[^\]\n]+\]\()(?![a-z]+:)[\w./-]+(?=(?:#[\w-]*)?\))/g;

const CODE = /```[\s\S]*?```|(?<!\[)`[^`\n]*`/g;

export function relativeLinksIn(markdown: string): string[] {
  return markdown.replace(CODE, 'code').match(RELATIVE_LINK) ?? [];
}
