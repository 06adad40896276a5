using System.CommandLine;
using Bptf.Aggregator;
using Bptf.Cli.Output;
using Bptf.Ingestor;
using Bptf.Reading;
using Bptf.Shared;
using Bptf.Shared.Errors;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Cli.Commands;

internal sealed class IngestCommand() : BptfCommand(
    "ingest",
    "Read GDELT or ICEWS exports, or your own tables, and count their events.",
    "bptf ingest downloads/ events.csv",
    Paths, Feed, DryRun, TableFlags.Columns, TableFlags.Codes, TableFlags.DateOrder, Adding, Replacing,
    Flags.Kafka, Flags.Data, Flags.Config, Flags.Json)
{
    private static readonly Argument<string[]> Paths = new("PATH")
    {
        Description = "Files (text, zip, gzip, Parquet, JSON or xlsx), folders, or - for standard input.",
        Arity = ArgumentArity.OneOrMore,
        Validators =
        {
            // The parser would take a mistyped flag for a file, and the other files would be stored without it.
            result =>
            {
                if (result.Tokens.FirstOrDefault(token =>
                    token.Value is ['-', _, ..] && !Path.Exists(token.Value)) is { } flag)
                {
                    result.AddError($"Unrecognized option '{flag.Value}'.");
                }
            },
        },
    };

    private static readonly Option<string> Feed = Flags.Text(
        "--feed", "NAME", "The feed to count them in. [default: by format, such as gdelt2, icews or custom]");

    private static readonly Option<bool> DryRun =
        new("--dry-run") { Description = "Show how the files would be read, and what would change. Store nothing." };

    private static readonly Option<bool> Adding = new("--add")
    {
        Description = "Add the rows to what the feed holds, also totals, and rows or ids that another file had.",
    };

    private static readonly Option<bool> Replacing =
        new("--replace") { Description = "Replace all that the feed holds on the days that the files cover." };

    /// <summary>Ingests files into a store in this process. A dry run does the same to a stand-in for it.</summary>
    internal static async Task<IngestOutcome> IngestAsync(
        string data, List<ExportFile> files, bool isDryRun, Action<double> progress, CancellationToken cancellation)
    {
        using var trial = isDryRun ? new TrialStore(data) : null;
        var store = trial?.Store ?? Store.OpenOrCreate(data);
        if (!files[0].Options.Replaces)
        {
            var summary = await LocalPublishing.InProcessAsync(store, ReadAsync);
            return new(summary, IngestAccount.Of(summary)) { IsDryRun = isDryRun };
        }

        var (read, replaced) = await LocalPublishing.ReplaceAsync(store, ReadAsync, read => !read.Failed, cancellation);
        var account = IngestAccount.OfReplacement(read, replaced);
        return new(read, account) { Replaced = replaced ?? [], IsDryRun = isDryRun };

        Task<IngestSummary> ReadAsync(IEventPublisher publisher) =>
            new Ingestion(publisher, store, TimeProvider.System) { KeepsRejectedRows = !isDryRun }
                .IngestAsync(files, progress, cancellation);
    }

    protected override async Task<int> RunAsync(Invocation run)
    {
        var files = FilesOf(run);
        var outcome = await Terminal.WithProgressAsync(
            $"Reading {StatusWords.Counted(files.Count, "file")}",
            progress => run.Settings.Kafka.IsOn
                ? PublishAsync(run, files, progress)
                : IngestAsync(run.Settings.Data, files, run.Get(DryRun), progress, run.Cancellation));
        await IngestReport.WriteAsync(outcome, run.Json);
        return outcome.Summary.Failed ? ExitCode.Failed : ExitCode.Done;
    }

    /// <summary>Through Kafka nothing is known of the store, and so only the events that are sent are told.</summary>
    private static async Task<IngestOutcome> PublishAsync(
        Invocation run, List<ExportFile> files, Action<double> progress)
    {
        if (run.Get(Adding) || run.Get(Replacing))
        {
            throw new UsageException(
                $"{(run.Get(Adding) ? Adding : Replacing).Name} does not go through Kafka, where events that it must " +
                "meet may still be on their way. Once the Aggregators have caught up, run it on their store, " +
                "without Kafka.");
        }

        using var trial = run.Get(DryRun) ? new TrialStore(null) : null;
        var store = trial?.Store ?? run.OpenOrCreateStore();
        var summary = await (trial is null
            ? run.PublishAsync(store, ReadAsync)
            : LocalPublishing.InProcessAsync(store, ReadAsync));
        return new(summary, new(summary.Total.Published, Counted: null)) { IsDryRun = trial is not null };

        Task<IngestSummary> ReadAsync(IEventPublisher publisher) =>
            new Ingestion(publisher, store, TimeProvider.System) { KeepsRejectedRows = trial is null }
                .IngestAsync(files, progress, run.Cancellation);
    }

    private static List<ExportFile> FilesOf(Invocation run)
    {
        var feed = run.Get(Feed) is { } name ? NameRule.Require(name, "feed") : null;
        var merge = (run.Get(Adding) ? MergeMode.Add : 0) | (run.Get(Replacing) ? MergeMode.Replace : 0);
        var options = TableFlags.OptionsOf(run) with { Merge = merge };
        var order = run.Get(TableFlags.DateOrder);
        return ExportFile.Find(run.Get(Paths), feed)
            .ConvertAll(file => file with { DateOrder = order, Options = options });
    }
}
