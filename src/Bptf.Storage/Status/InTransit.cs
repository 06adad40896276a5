using Bptf.Storage.Coverage;

namespace Bptf.Storage.Status;

/// <summary>The time covered by exports that were published, but had not reached the store's coverage.</summary>
/// <param name="Sent">When the last of them was published.</param>
public sealed record InTransit(string Feed, DateTimeOffset From, DateTimeOffset To, DateTimeOffset Sent)
{
    /// <summary>What has not arrived in this time is taken for lost, and nobody waits for it any longer.</summary>
    private static readonly TimeSpan LongestTransit = TimeSpan.FromHours(6);

    /// <summary>The parts that the store still lacks, with neighbours joined.</summary>
    public static List<InTransit> Remaining(IEnumerable<InTransit>? sent, Store store, DateTimeOffset now)
    {
        var remaining = new List<InTransit>();
        foreach (var feed in (sent ?? []).Where(one => now - one.Sent < LongestTransit).GroupBy(one => one.Feed))
        {
            // Damaged coverage is for others to report. It is no reason to wait.
            if (new DamagedFiles(store).Try(store.Root, () => store.Coverage.Read(feed.Key)) is not { } coverage)
            {
                continue;
            }

            foreach (var part in feed.OrderBy(one => one.From).SelectMany(one => one.Uncovered(coverage)))
            {
                Append(remaining, part);
            }
        }

        return remaining;
    }

    private static void Append(List<InTransit> parts, InTransit part)
    {
        if (parts is [.., var last] && last.Feed == part.Feed && last.From <= part.From && part.From <= last.To)
        {
            parts[^1] = last with
            {
                To = part.To > last.To ? part.To : last.To,
                Sent = part.Sent > last.Sent ? part.Sent : last.Sent,
            };
        }
        else
        {
            parts.Add(part);
        }
    }

    private IEnumerable<InTransit> Uncovered(FeedCoverage coverage)
    {
        for (var slot = From; slot < To; slot += FeedCoverage.Slot)
        {
            if (!coverage.CoversTime(slot))
            {
                yield return this with { From = slot, To = slot + FeedCoverage.Slot };
            }
        }
    }
}
