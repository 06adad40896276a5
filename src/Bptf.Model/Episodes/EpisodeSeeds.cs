using System.Runtime.InteropServices;

namespace Bptf.Model.Episodes;

/// <summary>
/// Finds where components should start: at the observations that share two tokens far more often than chance would have
/// it. Counting those takes time in proportion to the observations, as comparing them would not, and needs no seed.
/// </summary>
internal static class EpisodeSeeds
{
    /// <param name="data">One token of each two is of its first mode.</param>
    /// <param name="eligible">The observations that may start a component.</param>
    /// <param name="most">How many to find, at most.</param>
    /// <returns>For each component, the observations that it starts from.</returns>
    public static List<IReadOnlyList<int>> Find(EpisodeData data, IEnumerable<int> eligible, int most)
    {
        var together = new Dictionary<(int One, int Other), int>();
        var having = data.Tokens.Select(_ => new List<int>()).ToList();
        foreach (var i in eligible)
        {
            var tokens = data.Observations[i].Tokens;
            foreach (var one in tokens)
            {
                having[one].Add(i);
                foreach (var other in data.Tokens[one].Mode == 0 ? tokens : [])
                {
                    if (one < other || data.Tokens[other].Mode != 0)
                    {
                        CollectionsMarshal.GetValueRefOrAddDefault(together, (one, other), out _)++;
                    }
                }
            }
        }

        var seeds = new List<IReadOnlyList<int>>();
        var claimed = new HashSet<int>();
        foreach (var (one, other) in BySurprise(data, together).TakeWhile(_ => seeds.Count < most))
        {
            var members = having[one].FindAll(i => data.Observations[i].Tokens.AsSpan().Contains(other));
            if (2 * members.Count(claimed.Contains) < members.Count)
            {
                seeds.Add(members);
                claimed.UnionWith(members);
            }
        }

        return seeds;
    }

    private static IEnumerable<(int One, int Other)> BySurprise(
        EpisodeData data, Dictionary<(int One, int Other), int> together)
    {
        var lengths = data.Observations.SelectMany(one => one.Tokens).CountBy(t => data.Tokens[t].Mode).ToDictionary();
        double Usual(int token) => data.Tokens[token].Usual * lengths[data.Tokens[token].Mode];
        double Surprise((int One, int Other) pair, double count) =>
            count * Math.Log(count * data.Observations.Count / (Usual(pair.One) * Usual(pair.Other)));

        return together.Where(pair => pair.Value > 1)
            .OrderByDescending(pair => Surprise(pair.Key, pair.Value)).ThenBy(pair => pair.Key)
            .Select(pair => pair.Key);
    }
}
