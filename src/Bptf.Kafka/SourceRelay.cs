using Bptf.Kafka.Messages;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;
using Microsoft.Extensions.Hosting;

namespace Bptf.Kafka;

/// <summary>
/// Runs beside an Ingestor, and tells the Aggregators' stores of its sources that have never delivered. Their Trainers
/// can then raise that alert although the Ingestor has a disk of its own.
/// </summary>
public sealed class SourceRelay(KafkaConnection kafka, Store store, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    /// <summary>A failure is told again this often, for new stores that find the last notice expired.</summary>
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromHours(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                foreach (var report in store.ReadReports<PullReport>().Where(report => !report.IsRelayed))
                {
                    await RelayAsync(report, stoppingToken);
                }
            }
            catch (Exception error) when (BptfException.IsExpected(error))
            {
                // The Ingestor reports a broker or a disk that fails, and the next tick tries again.
            }
        }
    }

    private async Task RelayAsync(PullReport report, CancellationToken stopping)
    {
        var path = store.PathOf("status", "relayed", report.Source + ".json");
        var told = new DamagedFiles(store).Try(path, () => store.Read<ToldFailure>(path));
        var now = time.GetUtcNow();
        if (report.NeverDelivered && (told is null || told.Error != report.Error || now - told.Time > RepeatAfter))
        {
            var state = new SourceState(
                report.Source, report.LastPull ?? now, report.Address, report.Error, report.FailingSince);
            await SendAsync(report.Feed, state, stopping);
            store.Write(path, new ToldFailure(now, report.Error));
        }
        else if (!report.NeverDelivered && told is not null)
        {
            await SendAsync(report.Feed, new(report.Source, now), stopping);
            store.Disk.Delete(path);
        }
    }

    private Task SendAsync(string feed, SourceState state, CancellationToken stopping)
    {
        var notice = new ExportMessage
        {
            Version = EventMessage.Version,
            Feed = feed,
            Export = $"the state of {state.Name}",
            Started = state.Time,
            Covers = [],
            BptfSource = state,
        };
        return kafka.SendAsync(kafka.Options.ExportsTopic, new() { Value = notice.Encode() }, stopping);
    }

    private sealed record ToldFailure(DateTimeOffset Time, string? Error) : Document;
}
