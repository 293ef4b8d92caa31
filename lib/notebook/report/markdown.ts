import katexPlugin from "@vscode/markdown-it-katex";
import highlighter from "highlight.js/lib/core";
import json from "highlight.js/lib/languages/json";
import typescript from "highlight.js/lib/languages/typescript";
import katex from "katex";
import MarkdownIt from "markdown-it";
import { escapeHtml } from "../../display/text";

highlighter.registerLanguage("typescript", typescript);
highlighter.registerLanguage("json", json);

export function highlight(code: string, language: string): string {
  return highlighter.getLanguage(language)
    ? highlighter.highlight(code, { language }).value
    : escapeHtml(code);
}

export interface Heading {
  readonly level: number;
  readonly id: string;
  readonly html: string;
}

export interface MarkdownContext {
  /** Where a link or an image should point in the report; nothing, if the report lacks its target. */
  readonly resolve: (address: string) => string | undefined;
  /** Collects the page's headings. */
  readonly headings: Heading[];
  /** Gives headings the ids that GitHub gives those of a Markdown file. */
  readonly githubIds?: boolean;
}

type Parser = InstanceType<typeof MarkdownIt>;
type Token = ReturnType<Parser["parse"]>[number];

function createParser(html: boolean): Parser {
  const parser = new MarkdownIt({ html, highlight });
  katexPlugin(
    parser as never,
    { katex, enableBareBlocks: true, throwOnError: false, strict: "ignore" } as never,
  );
  parser.renderer.rules.table_open = () => '<div class="table" tabindex="0"><table>';
  parser.renderer.rules.table_close = () => "</table></div>";
  return parser;
}

/** An author's cell may hold HTML; computed text, which may quote a user's file, may not. */
const parsers = { cell: createParser(true), output: createParser(false) };

function resolveAddresses(tokens: readonly Token[], { resolve }: MarkdownContext): void {
  for (const [at, token] of tokens.entries()) {
    const attribute = { link_open: "href", image: "src" }[token.type];
    if (!attribute) continue;
    const address = resolve(String(token.attrGet(attribute) ?? ""));
    if (address !== undefined) token.attrSet(attribute, address);
    else if (token.type === "link_open") {
      const close = tokens.slice(at).find(({ type }) => type === "link_close");
      for (const end of [token, close ?? token]) Object.assign(end, { tag: "span", attrs: null });
    }
  }
}

/** Ids are Jupyter's, the heading with hyphens for spaces, so that one link serves in both. */
function anchorHeading(
  open: Token,
  inline: Token,
  parser: Parser,
  { headings, githubIds }: MarkdownContext,
): void {
  const children = (inline.children ?? []).filter(({ type }) => !type.startsWith("link_"));
  const text = children.map(({ content }) => content).join("");
  let id = text.trim().replace(/\s+/g, "-");
  if (githubIds) id = id.toLowerCase().replace(/[^\p{L}\p{N}_-]/gu, "");
  while (headings.some((heading) => heading.id === id)) id += "-";
  open.attrSet("id", id);
  headings.push({
    level: Number(open.tag.slice(1)),
    id,
    html: parser.renderer.renderInline(children, parser.options, {}),
  });
}

export function renderMarkdown(
  source: string,
  origin: keyof typeof parsers,
  context: MarkdownContext,
): string {
  const parser = parsers[origin];
  const tokens = parser.parse(source, {});
  for (const [at, token] of tokens.entries()) {
    resolveAddresses(token.children ?? [], context);
    if (token.type === "heading_open") anchorHeading(token, tokens[at + 1], parser, context);
  }
  return parser.renderer.render(tokens, parser.options, {});
}

/** The first top-level heading, as plain text, and the paragraph after it, up to its question, as HTML without links. */
export function introduction(source: string): { title?: string; summary: string } {
  const parser = parsers.output;
  const tokens = parser.parse(source, {});
  const after = (test: (token: Token) => boolean): Token[] | undefined =>
    tokens.find((_, at) => at > 0 && test(tokens[at - 1]))?.children ?? undefined;
  const title = after((token) => token.type === "heading_open" && token.tag === "h1");
  const summary = after(({ type }) => type === "paragraph_open")?.filter(
    ({ type }) => !/^(link_|image)/.test(type),
  );
  const question = summary?.find(({ type, content }) => type === "text" && content.includes("?"));
  if (summary && question?.level === 0) {
    question.content = question.content.slice(0, question.content.lastIndexOf("?") + 1);
    summary.length = summary.indexOf(question) + 1;
  }
  return {
    title: title?.map(({ content }) => content).join(""),
    summary: parser.renderer.renderInline(summary ?? [], parser.options, {}),
  };
}
