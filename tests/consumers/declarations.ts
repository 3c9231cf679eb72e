import { readFileSync } from 'node:fs';
import ts from 'typescript';

function parse(path: string): ts.SourceFile {
  return ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
}

/** A declaration file without its comments, sorted, so that neither rewording nor moving code changes it. */
export function apiRecord(path: string): string {
  const file = parse(path);
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const texts = file.statements.map((each) => printer.printNode(ts.EmitHint.Unspecified, each, file));
  return `${texts.sort().join('\n')}\n`;
}

/** The first line of each exported declaration that has no documentation comment. */
export function undocumentedExports(path: string): string[] {
  return parse(path)
    .statements.filter((each) => !ts.isExportDeclaration(each) && each.getText().startsWith('export '))
    .filter((each) => ts.getJSDocCommentsAndTags(each).length === 0)
    .map((each) => each.getText().split('\n')[0]);
}
