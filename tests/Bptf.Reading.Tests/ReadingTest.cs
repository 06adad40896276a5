using System.Text;
using Bptf.Aggregator;
using Bptf.Ingestor;
using Bptf.Reading;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

public abstract class ReadingTest : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    protected Store Store => field ??= Store.OpenOrCreate(Folder["store"]);

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Text(IEnumerable<Bptf.Shared.Counts.CountCell> cells) =>
        string.Join(
            "; ", cells.Select(c => $"{c.Key.Date:O} {c.Key.Sender} {c.Key.Receiver} {c.Key.Action:D2} {c.Count}"));

    protected string Save(byte[] content, string name = "in.csv")
    {
        File.WriteAllBytes(Folder[name], content);
        return Folder[name];
    }

    protected FileCounts Read(string content) => FileCounts.Read(Save(Encoding.UTF8.GetBytes(content)));

    /// <summary>The cells of a file in which no row is rejected.</summary>
    protected string Cells(string content)
    {
        var counts = Read(content);
        Assert.Empty(counts.Problems);
        return Text(counts.Cells);
    }

    protected Task<IngestSummary> IngestAsync(params string[] paths) => IngestAsync(new TableOptions(), paths);

    protected Task<IngestSummary> IngestAsync(TableOptions options, params string[] paths) =>
        LocalPublishing.InProcessAsync(Store, publisher => IngestAsync(publisher, options, paths));

    protected async Task ReplaceAsync(params string[] paths) => await LocalPublishing.ReplaceAsync(
        Store, publisher => IngestAsync(publisher, new() { Merge = MergeMode.Replace }, paths), _ => true, default);

    protected async Task<string> CountsAsync(string feed = "custom") => Text(await Store.AllCountsAsync(feed));

    /// <summary>What a file gives in a store of its own.</summary>
    protected IngestSummary TryOut(string content, TableOptions? options = null)
    {
        using var trial = new TrialStore(null);
        ExportFile[] files = [new(Folder.Write("in.csv", content)) { Options = options ?? new() }];
        return Task.Run(() => LocalPublishing.InProcessAsync(
            trial.Store,
            publisher => new Ingestion(publisher, trial.Store, TimeProvider.System).IngestAsync(files, null, default)))
            .Result;
    }

    private Task<IngestSummary> IngestAsync(IEventPublisher publisher, TableOptions options, string[] paths)
    {
        var files = ExportFile.Find(paths, null).ConvertAll(file => file with { Options = options });
        return new Ingestion(publisher, Store, TimeProvider.System).IngestAsync(files, null, default);
    }
}
