using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Storage.Columns;
using Bptf.Storage.Events;

namespace Bptf.Aggregator.Counting;

/// <summary>Some arrivals of one month, sorted into those to store and the rest.</summary>
/// <param name="Fresh">The arrivals to store.</param>
/// <param name="Gains">What the month's counts move by, sorted.</param>
/// <param name="FreshIdentities">Null where they would have to be worked out.</param>
internal sealed record Sifted(ReadOnlyMemory<CameoEvent> Fresh, CountCell[] Gains, SortedIds? FreshIdentities);

/// <summary>Tells the events that a month has yet to store from those it has.</summary>
internal sealed class Deduplication(IReadOnlyList<Segment> segments, MonthCache cache)
{
    /// <param name="outcomes">Is filled with what becomes of each event.</param>
    public async Task<Sifted> SiftAsync(ReadOnlyMemory<CameoEvent> events, Memory<EventOutcome> outcomes)
    {
        var identities = new SortedIds(events.Span);
        var verdicts = await JudgeAsync(identities, events.Length);
        if (RenameConflictsThatAdd(events.Span, verdicts) is { } renamed)
        {
            events = renamed;
            identities = new(renamed);
            verdicts = await JudgeAsync(identities, events.Length);
        }

        // Listed events simply add up until their month has a total.
        var hasTotals = identities.Count < events.Length;
        var needsTables = hasTotals || (await cache.MayHaveTotalsAsync(segments) && HasListed(events.Span));
        var tables = needsTables ? await cache.TablesOfAsync(segments) : null;
        Count(events.Span, verdicts, tables, outcomes.Span);
        var fresh = Stored(events, outcomes.Span);
        return new(fresh, Gains(events.Span, outcomes.Span), fresh.Length == events.Length ? identities : null);
    }

    private async Task<Verdict[]> JudgeAsync(SortedIds arrivals, int count)
    {
        var verdicts = new Verdict[count];
        foreach (var segment in segments)
        {
            var summary = await cache.SummaryOfAsync(segment);
            if (arrivals.HasAnyBetween(summary.MinId, summary.MaxId))
            {
                arrivals.MarkKnown(await cache.IdentitiesOfAsync(segment), verdicts);
            }
        }

        arrivals.MarkRepeated(verdicts);
        return verdicts;
    }

    /// <summary>
    /// An event that is to be added although its id is taken gets another, made from its content so that it is known
    /// when it comes again.
    /// </summary>
    /// <returns>A copy of the events, or null where there is no such event.</returns>
    private static CameoEvent[]? RenameConflictsThatAdd(ReadOnlySpan<CameoEvent> events, Verdict[] verdicts)
    {
        CameoEvent[]? renamed = null;
        for (var row = Array.IndexOf(verdicts, Verdict.Conflicting); row >= 0 && row < events.Length; row++)
        {
            var one = events[row];
            if (verdicts[row] == Verdict.Conflicting && one.Adds)
            {
                var hash = Mix(Mix(Mix((ulong)one.Id!.Value) ^ one.Cell.Packed) ^ (ulong)one.Count);
                renamed ??= [.. events];
                renamed[row] = one with { Id = (long)(hash >> 2) | (1L << 62) };
            }
        }

        return renamed;
    }

    // The last step of SplitMix64. Stored ids depend on it, so it must never change.
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasListed(ReadOnlySpan<CameoEvent> events)
    {
        foreach (ref readonly var one in events)
        {
            if (one.IsListed)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(
        ReadOnlySpan<CameoEvent> events, Verdict[] verdicts, TotalsAndLists? tables, Span<EventOutcome> outcomes)
    {
        for (var row = 0; row < events.Length; row++)
        {
            ref readonly var one = ref events[row];
            var isNew = verdicts[row] == Verdict.New;
            if (tables is null || !TotalsAndLists.Takes(one))
            {
                outcomes[row] = new(verdicts[row], isNew ? one.Count : 0);
            }
            else if (isNew || (one.Adds && verdicts[row] == Verdict.Duplicate && tables.IsAmongATotal(one)))
            {
                outcomes[row] = tables.Add(one);
            }
            else
            {
                outcomes[row] = new(verdicts[row]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlyMemory<CameoEvent> Stored(
        ReadOnlyMemory<CameoEvent> events, ReadOnlySpan<EventOutcome> outcomes)
    {
        var count = 0;
        foreach (var outcome in outcomes)
        {
            count += outcome.IsStored ? 1 : 0;
        }

        if (count == events.Length)
        {
            return events;
        }

        var stored = new CameoEvent[count];
        var length = 0;
        for (var row = 0; row < events.Length; row++)
        {
            if (outcomes[row].IsStored)
            {
                stored[length++] = events.Span[row];
            }
        }

        return stored;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static CountCell[] Gains(ReadOnlySpan<CameoEvent> events, ReadOnlySpan<EventOutcome> outcomes)
    {
        using var room = new Rented<CountCell>(events.Length);
        var gains = room.Span;
        for (var row = 0; row < events.Length; row++)
        {
            gains[row] = new(events[row].Cell, outcomes[row].Gain);
        }

        return CountCell.SumInPlace(gains).ToArray();
    }
}
