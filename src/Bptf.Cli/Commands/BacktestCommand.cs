using System.CommandLine;
using System.Globalization;
using Bptf.Cli.Output;
using Bptf.Reading.Lists;
using Bptf.Shared.Errors;
using Bptf.Trainer.Stories.Backtests;

namespace Bptf.Cli.Commands;

internal sealed class BacktestCommand() : BptfCommand(
    "backtest",
    "Replay a monitor over history, step by step. Nothing is stored or sent.",
    "bptf backtest --step week --week-start sunday --warmup 12 --crises crises.csv",
    Flags.Monitor, Flags.Step, Flags.WeekStart, Warmup, Crises, Stories, Relations, AsPublished, Every,
    Flags.Feed, Flags.Data, Flags.Config, Flags.Json)
{
    private const int DefaultWarmup = 12;

    private static readonly Option<int?> Warmup =
        Flags.Number("--warmup", $"How many steps are history only. [default: {DefaultWarmup}]", 0);

    private static readonly Option<string> Crises =
        Flags.Text("--crises", "FILE", "Known crises to score against, as a table: date,actor,counterparts,name.");

    private static readonly Option<string> Stories =
        Flags.Text("--stories", "FILE", "Known disputes to score against, as a table: from,to,grade,pairs,name.");

    private static readonly Option<string> Relations =
        Flags.Text("--relations", "FILE", "Known relations to score against, as a table: from,to,actors,name.");

    private static readonly Option<bool> AsPublished = new("--as-published")
    {
        Description = "Replay the events in the order of their publication, and say when each alert would have fired.",
    };

    private static readonly Option<string> Every =
        Flags.Text("--every", "TIME", "With --as-published, the time between refits, from 15m to 24h. [default: 1h]");

    protected override async Task<int> RunAsync(Invocation run)
    {
        var request = new BacktestRequest(run.Get(Warmup) ?? DefaultWarmup)
        {
            Every = Interval(run),
            Crises = run.Get(Crises) is { } crises ? CrisisList.Read(crises, Terminal.Warning) : [],
            Stories = run.Get(Stories) is { } stories ? StoryList.Read(stories, Terminal.Warning) : null,
            Relations = run.Get(Relations) is { } relations ? RelationList.Read(relations, Terminal.Warning) : null,
        };
        var store = run.OpenStore();
        var monitor = await run.ChooseMonitorToFitAsync(store);
        var report = await Terminal.WithProgressAsync(
            $"Replaying {monitor.Name}",
            progress => Backtest.RunAsync(store, monitor, request with { Progress = progress }, run.Cancellation));
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(report);
        }
        else
        {
            BacktestOutput.Print(report, request, monitor.Definition.Calendar.Size);
        }

        return ExitCode.Done;
    }

    private static TimeSpan? Interval(Invocation run)
    {
        var text = run.Get(Every);
        if (!run.Get(AsPublished))
        {
            return text is null ? null : throw new UsageException("--every goes with --as-published.");
        }

        text ??= "1h";
        var minutesInUnit = text.LastOrDefault() switch { 'm' => 1, 'h' => 60, 'd' => 24 * 60, _ => 0 };
        var minutes = minutesInUnit > 0 && int.TryParse(text[..^1], CultureInfo.InvariantCulture, out var number)
            ? (long)number * minutesInUnit
            : 0;
        return minutes is >= 15 and <= 24 * 60
            ? TimeSpan.FromMinutes(minutes)
            : throw new UsageException($"--every takes a time from 15m to 24h, such as 1h, not '{text}'.");
    }
}
