using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;
using Microsoft.Extensions.Logging;

namespace Bptf.Delivery.Sending;

/// <summary>Says how one receiver stands: in the store for <c>bptf status</c>, in the log and in the metrics.</summary>
internal sealed partial class DeliveryReporter(Store store, string receiver, TimeProvider time, ILogger log)
{
    private static readonly TimeSpan NoticeShownFor = TimeSpan.FromDays(7);

    private string? _logged;

    public DeliveryReport? ReadLast()
    {
        try
        {
            return store.Read<DeliveryReport>(store.PathOf("status", DeliveryReport.Kind, receiver + ".json"));
        }
        catch (DamagedFileException)
        {
            return null;
        }
    }

    public DeliveryReport Report(DeliveryRound round, ReceiverProgress progress, DeliveryReport? last)
    {
        var now = time.GetUtcNow();
        var problems = round.Problems();
        if (progress.Failure is not null)
        {
            problems.Insert(0, Describe(progress.Failure));
        }

        // A notice tells of something that was worked around, so it does not make the receiver a failing one.
        DateTimeOffset? failingSince = problems.Count > 0 ? last?.FailingSince ?? now : null;
        if (round.Notice is { } notice && (now - notice.Time).Duration() < NoticeShownFor)
        {
            problems.Add(notice.Text);
        }

        problems.AddRange(round.Warnings);
        var error = problems.Count > 0 ? string.Join(' ', problems) : null;
        var report = new DeliveryReport(receiver, round.CountPending(), progress.LastDelivery, failingSince, error);
        DeliveryMetrics.RecordPending(receiver, report.Pending);
        LogChange(report, last);
        if (report != last)
        {
            store.Report(receiver, report);
        }

        return report;
    }

    /// <summary>Says what waits before a round, since a receiver that is away may take minutes to fail.</summary>
    /// <returns>The report as it now stands in the store.</returns>
    public DeliveryReport? ReportPending(long pending, DeliveryReport? last)
    {
        if (pending <= (last?.Pending ?? 0))
        {
            return last;
        }

        var report = (last ?? new(receiver, 0, null, null, null)) with { Pending = pending };
        DeliveryMetrics.RecordPending(receiver, pending);
        store.Report(receiver, report);
        return report;
    }

    /// <summary>The store itself fails, so there is nowhere to keep this report.</summary>
    public DeliveryReport ReportStoreFailure(Exception error, DateTimeOffset? lastDelivery)
    {
        LogProblem(receiver, error.Message);
        return new DeliveryReport(receiver, 0, lastDelivery, time.GetUtcNow(), error.Message);
    }

    // Only our own messages are known to hold no address or secret.
    private static string Describe(Exception error) =>
        BptfException.IsExpected(error) ? error.Message : $"It failed with {error.GetType().Name}.";

    private void LogChange(DeliveryReport report, DeliveryReport? last)
    {
        if (report.Error is not null && (report.Error != last?.Error || report.Error != _logged))
        {
            _logged = report.Error;
            LogProblem(receiver, report.Error);
        }
        else if (report.Error is null && last?.FailingSince is not null)
        {
            LogRecovered(receiver);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Delivery to {Receiver}: {Problem}")]
    private partial void LogProblem(string receiver, string problem);

    [LoggerMessage(LogLevel.Information, "Delivery to {Receiver} works again.")]
    private partial void LogRecovered(string receiver);
}
