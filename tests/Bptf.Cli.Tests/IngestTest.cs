using Bptf.Cli.Commands;
using Bptf.Cli.Output;
using Bptf.Reading;
using Bptf.Storage;
using Bptf.Tests.Support;

namespace Bptf.Tests.Cli;

/// <summary>An empty store, and <c>bptf ingest</c> without its process.</summary>
public abstract class IngestTest : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    protected Store Store => field ??= Store.OpenOrCreate(Folder["store"], new() { Syncs = false });

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The cells, without their years.</summary>
    protected async Task<string> CountsAsync()
    {
        var cells = await Store.Feeds().ToAsyncEnumerable()
            .SelectMany<string, Bptf.Shared.Counts.CountCell>(async (feed, _) => await Store.AllCountsAsync(feed))
            .ToListAsync();
        return string.Join(
            "; ", cells.Select(c => $"{c.Key.Date:MM-dd} {c.Key.Sender} {c.Key.Receiver} {c.Key.Action:D2} {c.Count}"));
    }

    private protected Task<IngestOutcome> IngestAsync(
        string[] paths, MergeMode merge = 0, bool isDryRun = false, string? columns = null)
    {
        var options = new TableOptions { Merge = merge, Columns = columns };
        var files = ExportFile.Find(paths, null).ConvertAll(file => file with { Options = options });
        return IngestCommand.IngestAsync(Store.Root, files, isDryRun, _ => { }, default);
    }
}
