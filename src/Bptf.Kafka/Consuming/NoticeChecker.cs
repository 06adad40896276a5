using Bptf.Kafka.Losses;
using Bptf.Kafka.Messages;
using Bptf.Kafka.Positions;
using Bptf.Shared.Transport;

namespace Bptf.Kafka.Consuming;

/// <summary>
/// Decides when an export's time counts as covered. A notice that says how many events it has is checked by counting
/// those that were stored, which neither a new topic nor a shortened log can fake. Any other waits until the group has
/// committed past its offsets.
/// </summary>
internal sealed class NoticeChecker(ConsumerContext context, ArrivalStart start, DeadLetters deadLetters)
{
    private static readonly TimeSpan TidyInterval = TimeSpan.FromHours(1);

    private readonly ArrivalIndex _arrivals = new(context);
    private readonly LossLog _losses = new(context);
    private readonly MissingNotices _missingNotices = new(context);
    private long? _tidiedAt;

    private enum Verdict
    {
        Waiting,
        Whole,

        /// <summary>Retention removed some of its events.</summary>
        Expired,

        /// <summary>The group has passed its offsets, and its events were not all there.</summary>
        Incomplete,

        /// <summary>The events topic does not reach as far as its offsets.</summary>
        BeyondTheEnd,
    }

    private string Topic => context.Options.EventsTopic;

    /// <summary>Settles each notice that can be: it goes into the coverage, or its refusal is put on record.</summary>
    public async Task SettleAsync(List<PendingNotice> notices, GroupPosition? position, CancellationToken givingUp)
    {
        // Members note arrivals and losses before they commit, so these hold all that the position has passed.
        _arrivals.Refresh();
        var hasExpired = _losses.ReadExpiryTest();
        var byVerdict = notices.ToLookup(notice => Judge(notice, position, hasExpired));

        await CoverAsync([.. byVerdict[Verdict.Whole].Select(notice => notice.Export)]);
        foreach (var notice in byVerdict[Verdict.Expired])
        {
            _losses.ReportExpired(notice.Export);
        }

        // A notice that gives neither a count nor a start may only have its offsets wrong, which is no loss.
        var misplaced = byVerdict[Verdict.BeyondTheEnd].ToList();
        var lost = misplaced.Where(notice => notice.Export.EventCount is not null || notice.Export.Started != default);
        foreach (var notice in byVerdict[Verdict.Incomplete].Concat(lost))
        {
            _losses.RecordIncomplete(notice.Export, CountMissing(notice.Export));
        }

        const string Reason = "its offsets are not in the events topic";
        await deadLetters.KeepAsync(
            misplaced.ConvertAll(notice => (notice.At, DeadLetter.Of(notice.Export.Encode(), Reason))), givingUp);

        var settled = notices.Except(byVerdict[Verdict.Waiting]).ToList();
        _missingNotices.NoteSettled(settled.Select(notice => notice.Export.ExportId));
        settled.ForEach(notice => notice.IsSettled = true);
    }

    /// <summary>Looks for notices that never came, and now and then deletes the arrivals that none can need.</summary>
    public void CheckWhileIdle(GroupPosition position)
    {
        if (position.LagOf(context.Options.ExportsTopic) > 0)
        {
            return;
        }

        _missingNotices.Check(position);
        var isDue = _tidiedAt is null || context.Time.GetElapsedTime(_tidiedAt.Value) >= TidyInterval;
        if (isDue && !_missingNotices.AreAnyAwaited)
        {
            _arrivals.DeleteOld();
            _tidiedAt = context.Time.GetTimestamp();
        }
    }

    private Verdict Judge(PendingNotice notice, GroupPosition? position, Predicate<ExportMessage> hasExpired)
    {
        var export = notice.Export;
        var hasNothingToWaitFor = export.EventCount is null ? export.Offsets.Count == 0 : CountMissing(export) == 0;
        if (hasNothingToWaitFor)
        {
            return Verdict.Whole;
        }

        // A position from before the notice may be from before its events too.
        if (position is null || position.Timestamp < notice.ReadAt)
        {
            return Verdict.Waiting;
        }

        notice.Offsets ??= position.OffsetsOf(Topic);
        if (!notice.Offsets.All(range => position.Holds(Topic, range)))
        {
            return AfterPatience(notice, position, Verdict.BeyondTheEnd);
        }

        if (!notice.Offsets.All(range => position.HasPassed(Topic, range)))
        {
            notice.DoubtedSince = null;
            return Verdict.Waiting;
        }

        if (hasExpired(export))
        {
            return Verdict.Expired;
        }

        var isIncomplete = IsCounted(export) || WereOffsetsReused(notice);
        return isIncomplete ? AfterPatience(notice, position, Verdict.Incomplete) : Verdict.Whole;
    }

    private Verdict AfterPatience(PendingNotice notice, GroupPosition position, Verdict refusal)
    {
        notice.DoubtedSince ??= position.Timestamp;
        var doubtedFor = context.Time.GetElapsedTime(notice.DoubtedSince.Value, position.Timestamp);
        return doubtedFor >= context.Timing.NoticePatience ? refusal : Verdict.Waiting;
    }

    private bool IsCounted(ExportMessage export) => export.EventCount is not null && !start.CameDuring(export);

    /// <summary>Without a count, all that a refused notice names is taken to be missing.</summary>
    private long CountMissing(ExportMessage export)
    {
        // Whatever a notice claims, the sum of all losses must not overflow.
        static long Bounded(long count) => Math.Clamp(count, 0, int.MaxValue);

        return export.EventCount is { } eventCount
            ? Bounded(eventCount - _arrivals.CountStored(export.ExportId!, eventCount))
            : export.Offsets.Sum(range => Bounded(range.Length()));
    }

    /// <summary>
    /// A producer may stamp its messages with the time of their events, which says nothing of their order. The stamp
    /// is believed only where the notice says when publishing started, and is not older than that.
    /// </summary>
    private bool WereOffsetsReused(PendingNotice notice)
    {
        var started = notice.Export.Started;
        var isStampedByClock = started != default && notice.Sent >= started.ToUnixTimeMilliseconds();
        return isStampedByClock && notice.Export.Offsets.Any(range => _arrivals.WereReused(range, notice.Sent));
    }

    private async Task CoverAsync(List<ExportMessage> exports)
    {
        if (exports.Count > 0)
        {
            var notices = exports.ConvertAll(export => new ExportNotice(export.Feed, export.Export, export.Covers));
            await context.Sink.RecordAsync(notices, CancellationToken.None);
            _losses.Clear(exports);
            exports.ForEach(export => export.BptfSource?.ApplyTo(context.Store, export.Feed));
        }
    }
}
