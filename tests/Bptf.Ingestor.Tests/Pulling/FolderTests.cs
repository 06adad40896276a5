using Bptf.Aggregator;
using Bptf.Ingestor.Pulling;
using Bptf.Ingestor.Pulling.Sources;
using Bptf.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace Bptf.Tests.Ingestor.Pulling;

public sealed class FolderTests : PullTest
{
    [Fact]
    public async Task A_dropped_file_is_read_once_it_is_complete_and_only_once()
    {
        var clock = new FakeTimeProvider();
        var source = new FolderSource(new() { Path = Directory.CreateDirectory(Folder["inbox"]).FullName }, clock);
        Task<int> LookAsync() => LocalPublishing.InProcessAsync(Store, async publisher =>
        {
            clock.Advance(TimeSpan.FromSeconds(11));
            using var puller = new Puller(Store, publisher, Options, clock);
            return (await puller.PullAsync(source, new() { Effort = PullEffort.Routine }, null, default)).Ingested.Count;
        });
        var path = Folder.Write("inbox/a.csv", "date,sender,receiver,action,count\n2024-01-01,FRA,DEU,04,1");
        Folder.Write("inbox/b.csv.part", "date,sender,receiver,action\n2024-01-02,FRA,DEU,04\n");

        List<int> read = [await LookAsync(), await LookAsync()];
        File.AppendAllText(path, "23\n");
        read.AddRange(await LookAsync(), await LookAsync(), await LookAsync());

        Assert.Equal([0, 0, 0, 1, 0], read);
        Assert.Equal(123, Assert.Single(await Store.AllCountsAsync("custom")).Count);
    }
}
