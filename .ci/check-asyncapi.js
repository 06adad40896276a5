// Validates an AsyncAPI file and the schemas that it refers to, with the AsyncAPI project's own parser.
const { Parser, fromFile, DiagnosticSeverity } = require('@asyncapi/parser');

fromFile(new Parser(), process.argv[2]).parse().then(({ document, diagnostics }) => {
  const problems = diagnostics.filter(one => one.severity <= DiagnosticSeverity.Warning);
  for (const problem of problems) {
    console.error(`${problem.source}:${problem.range.start.line + 1}: ${problem.message} (${problem.path.join('.')})`);
  }

  process.exitCode = document && problems.length === 0 ? 0 : 1;
});
