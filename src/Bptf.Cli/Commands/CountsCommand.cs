using System.CommandLine;
using Bptf.Cli.Output;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;

namespace Bptf.Cli.Commands;

internal sealed class CountsCommand() : BptfCommand(
    "counts",
    "Print the stored counts as CSV.",
    "bptf counts --step week > weekly.csv",
    Flags.Step, Flags.WeekStart, From, To, Flags.Feed, Flags.Data, Flags.Config, Flags.Json)
{
    private static readonly Option<DateOnly?> From = Flags.Date("--from", "The first day to count.");
    private static readonly Option<DateOnly?> To = Flags.Date("--to", "The last day to count.");

    protected override async Task<int> RunAsync(Invocation run)
    {
        var store = run.OpenStore();
        var counts = store.Counts.ReadAsync(
            store.ChooseFeed(run.Get(Flags.Feed)),
            new(run.Get(Flags.Step) ?? StepSize.Day, run.Get(Flags.WeekStart) ?? DayOfWeek.Monday),
            run.Get(From) ?? Days.Earliest,
            run.Get(To) ?? Days.Latest,
            run.Cancellation);
        await (run.Json ? WriteJsonAsync(counts) : WriteCsvAsync(counts));
        return ExitCode.Done;
    }

    private static Task WriteJsonAsync(IAsyncEnumerable<CountCell[]> counts) => Terminal.WriteJsonAsync(new
    {
        Counts = counts.SelectMany(cells => cells).Select(cell => new
        {
            cell.Key.Date,
            cell.Key.Sender,
            cell.Key.Receiver,
            Action = Actions.Code(cell.Key.Action),
            cell.Count,
        }),
    });

    private static async Task WriteCsvAsync(IAsyncEnumerable<CountCell[]> counts)
    {
        await using var csv = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        csv.Write("date,sender,receiver,action,count\n");
        await foreach (var cells in counts)
        {
            foreach (var (key, count) in cells)
            {
                csv.Write($"{key.Date:O},{key.Sender.Code},{key.Receiver.Code},{Actions.Code(key.Action)},{count}\n");
            }
        }
    }
}
