using System.CommandLine;
using Bptf.Reading;
using Bptf.Shared.Errors;

namespace Bptf.Cli.Commands;

/// <summary>The options with which a user says how to read a table.</summary>
internal static class TableFlags
{
    public static readonly Option<string> Columns = Flags.Text(
        "--columns",
        "ROLE=NAME,...",
        "Which column holds what: date (or year with month, day or week), sender, receiver, action, count, id, " +
        "url. The last three may be none.");

    public static readonly Option<CodeKind?> Codes = Flags.Choice<CodeKind>(
        "--codes", "Whether an action such as 14 is that root, or the event code 014 without its zero.");

    public static readonly Option<DateOrder?> DateOrder = Flags.Choice<DateOrder>(
        "--date-order", "How to read a date such as 01/02/2024, where the file does not show it.");

    public static TableOptions OptionsOf(Invocation run)
    {
        var problem = TableOptions.ProblemWithColumns(run.Get(Columns));
        return problem is null
            ? new() { Columns = run.Get(Columns), Codes = run.Get(Codes) }
            : throw new UsageException($"--columns {problem}.");
    }
}
