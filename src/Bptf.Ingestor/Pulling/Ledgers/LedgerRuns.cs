namespace Bptf.Ingestor.Pulling.Ledgers;

/// <summary>Keeps a list of entries in order, without overlaps, and with neighbours that fared alike joined.</summary>
internal static class LedgerRuns
{
    public static LedgerEntry? Holding(this List<LedgerEntry> runs, long number) =>
        runs.FirstReaching(number) is var at && at < runs.Count && runs[at].First <= number ? runs[at] : null;

    /// <summary>Puts in the entry of one export, in place of what was known of it.</summary>
    public static void Put(this List<LedgerEntry> runs, LedgerEntry entry)
    {
        var at = runs.FirstReaching(entry.First);
        if (runs.Holding(entry.First) is { } old)
        {
            runs.RemoveAt(at);
            if (old.First < entry.First)
            {
                runs.Insert(at++, old with { Last = entry.First - 1 });
            }

            if (old.Last > entry.Last)
            {
                runs.Insert(at, old with { First = entry.Last + 1 });
            }
        }

        runs.Insert(at, entry);
        runs.JoinToNext(at);
        runs.JoinToNext(at - 1);
    }

    /// <summary>The entries outside a range of numbers. One that reaches into the range is cut short.</summary>
    public static List<LedgerEntry> Without(this List<LedgerEntry> runs, long first, long last)
    {
        var kept = new List<LedgerEntry>();
        foreach (var run in runs)
        {
            if (run.First < first)
            {
                kept.Add(run with { Last = Math.Min(run.Last, first - 1) });
            }

            if (run.Last > last)
            {
                kept.Add(run with { First = Math.Max(run.First, last + 1) });
            }
        }

        return kept;
    }

    private static void JoinToNext(this List<LedgerEntry> runs, int at)
    {
        if (at >= 0 && at + 1 < runs.Count && runs[at].RunsInto(runs[at + 1]))
        {
            runs[at] = runs[at] with { Last = runs[at + 1].Last };
            runs.RemoveAt(at + 1);
        }
    }

    private static int FirstReaching(this List<LedgerEntry> runs, long number)
    {
        var (low, high) = (0, runs.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = runs[middle].Last < number ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
