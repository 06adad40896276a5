using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Kafka.Messages;

/// <summary>
/// That an Ingestor's source has never delivered, or that this is over. It travels in a notice that covers no time, so
/// it reaches every store without a topic or a right of its own, and earlier Aggregators pass over it.
/// </summary>
/// <param name="Error">Why nothing has come, or null once the source has delivered or was switched off.</param>
internal sealed record SourceState(
    string Name, DateTimeOffset Time, string? Address = null, string? Error = null, DateTimeOffset? FailingSince = null)
{
    /// <summary>Leaves the report that the Ingestor would have left, had it shared this store.</summary>
    public void ApplyTo(Store store, string feed)
    {
        var known = store.ReadReports<PullReport>().Find(report => report.Source == Name);
        if (Error is null && known is { IsRelayed: true })
        {
            store.Disk.Delete(store.ReportPath<PullReport>(Name));
        }
        else if (Error is not null && !(known?.LastPull >= Time))
        {
            store.Report(Name, new PullReport(Name, feed, Time, null, 0, 0, [], [])
            {
                Address = Address,
                Error = Error,
                FailingSince = FailingSince,
                IsRelayed = true,
            });
        }
    }
}
