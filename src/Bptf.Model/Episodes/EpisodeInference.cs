using System.Numerics;
using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model.Episodes;

/// <summary>
/// Poisson factorization of one time step on top of what was expected, by collapsed variational inference:
/// <code>
/// y[i] ~ Poisson(expected[i] * prod_t usual[t] + sum_k size[k] * prod_t factor[t,k])    t runs over i's tokens
/// factor[t,k] = borrowed * usual[t] + (1 - borrowed) * counts[t,k] / totals[mode of t, k]
/// odds[i,k]   = size[k] * (prod_t factor[t,k] / usual[t]) ^ damping
/// share[i,k]  = odds[i,k] / (expected[i] + sum_k odds[i,k])
/// </code>
/// The counts, totals and sizes are sums of y * share over all other observations. Nothing vouches for itself, so one
/// large cell or one odd headline makes no episode.
/// </summary>
internal sealed class EpisodeInference
{
    /// <summary>A smaller share of an observation adds next to nothing to a component's gain.</summary>
    private const float LeastShare = 0.02f;

    /// <summary>
    /// Through what its factors borrow, a component has a little of everything. Its members are what it explains.
    /// </summary>
    private const float MemberShare = 0.15f;

    /// <summary>Far below one observation, and far above the rounding that subtracting one leaves behind.</summary>
    private const double Tiny = 1e-6;

    private readonly EpisodeData _data;
    private readonly int _width;
    private readonly double[] _sizes;
    private readonly double[][] _totals;
    private readonly double[][] _counts;
    private readonly float[][] _shares;

    private readonly double[][] _inverseTotals;
    private readonly double[] _odds;

    private EpisodeInference(EpisodeData data, int components)
    {
        _data = data;

        // Whole vectors. The columns beyond the components have no size, and so are never allotted anything.
        _width = (components + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        (_sizes, _odds) = (new double[_width], new double[_width]);
        _totals = [.. data.Borrowed.Select(_ => new double[_width])];
        _inverseTotals = [.. data.Borrowed.Select(_ => new double[_width])];
        _counts = [.. data.Tokens.Select(_ => new double[_width])];
        _shares = [.. data.Observations.Select(_ => new float[_width])];
    }

    /// <param name="seeds">For each component, the observations that it starts from.</param>
    /// <returns>The components that explain anything, in the order of their seeds.</returns>
    public static List<EpisodeComponent> Fit(EpisodeData data, IReadOnlyList<IReadOnlyList<int>> seeds, int rounds)
    {
        var inference = new EpisodeInference(data, seeds.Count);
        inference.Start(seeds);
        for (var round = 0; round < rounds && seeds.Count > 0; round++)
        {
            // After the first round, so that seeds have grown, and not before the last, which settles the rest.
            if (round > 0 && round < rounds - 1 && data.Alike is { } alike)
            {
                inference.Join(AlikeComponents.Find(data, inference._counts, alike));
            }

            for (var i = 0; i < data.Observations.Count; i++)
            {
                inference.Update(i);
            }
        }

        return inference.Components();
    }

    private void Start(IReadOnlyList<IReadOnlyList<int>> seeds)
    {
        var claims = seeds.SelectMany((seed, k) => seed.Select(i => (i, k))).ToLookup(claim => claim.i, c => c.k);
        foreach (var claim in claims)
        {
            foreach (var k in claim)
            {
                _shares[claim.Key][k] = 1f / claim.Count();
            }

            Count(claim.Key, +1);
        }
    }

    /// <summary>
    /// A story that is told of several countries in turn starts a component for each, and each of those would keep its
    /// own country's articles for good.
    /// </summary>
    private void Join(List<(int Kept, int Dropped)> alike)
    {
        foreach (var (kept, dropped) in alike)
        {
            foreach (var row in _counts.Concat(_totals).Append(_sizes))
            {
                (row[kept], row[dropped]) = (row[kept] + row[dropped], 0);
            }

            foreach (var row in _shares)
            {
                (row[kept], row[dropped]) = (row[kept] + row[dropped], 0);
            }
        }
    }

    [MethodImpl(Doubles.Hot)]
    private void Update(int i)
    {
        var observation = _data.Observations[i];
        Count(i, -1);
        ComputeOdds(observation);
        var total = observation.Expected + Doubles.Sum(_odds);
        var shares = _shares[i];
        for (var k = 0; k < _width; k++)
        {
            var share = _odds[k] / total;
            shares[k] = share < Tiny ? 0 : (float)share;
        }

        Count(i, +1);
    }

    [MethodImpl(Doubles.Hot)]
    private void ComputeOdds(Observation observation)
    {
        var tiny = Vector.Create(Tiny);
        for (var k = 0; k < _width; k += Vector<double>.Count)
        {
            for (var mode = 0; mode < _totals.Length; mode++)
            {
                (Vector<double>.One / (new Vector<double>(_totals[mode], k) + tiny)).CopyTo(_inverseTotals[mode], k);
            }
        }

        Array.Fill(_odds, 1);
        foreach (var t in observation.Tokens)
        {
            var (mode, usual) = _data.Tokens[t];
            var borrowed = Vector.Create(_data.Borrowed[mode]);
            var own = (1 - _data.Borrowed[mode]) / usual;
            var (counts, inverse) = (_counts[t], _inverseTotals[mode]);
            for (var k = 0; k < _width; k += Vector<double>.Count)
            {
                var share = Vector.MaxNative(new Vector<double>(counts, k), default) * new Vector<double>(inverse, k);
                (new Vector<double>(_odds, k) * (borrowed + (share * own))).CopyTo(_odds, k);
            }
        }

        if (_data.Damping != 1)
        {
            Doubles.Log(_odds);
            Doubles.Multiply(_odds, _data.Damping);
            Doubles.Exp(_odds);
        }

        Doubles.Multiply(_odds, _sizes);
        Doubles.Max(_odds, 0);
    }

    /// <summary>Adds an observation to the components by its shares, or takes it out of them.</summary>
    [MethodImpl(Doubles.Hot)]
    private void Count(int i, int sign)
    {
        var (tokens, count, _) = _data.Observations[i];
        var shares = _shares[i];
        for (var k = 0; k < _width; k += Vector<float>.Count)
        {
            var some = new Vector<float>(shares, k);
            if (some == Vector<float>.Zero)
            {
                continue;
            }

            Vector.Widen(some, out var low, out var high);
            (low, high) = (low * (sign * count), high * (sign * count));
            Add(_sizes, k, low, high);
            foreach (var t in tokens)
            {
                Add(_counts[t], k, low, high);
                Add(_totals[_data.Tokens[t].Mode], k, low, high);
            }
        }

        [MethodImpl(Doubles.Inline)]
        static void Add(double[] row, int k, Vector<double> low, Vector<double> high)
        {
            (new Vector<double>(row, k) + low).CopyTo(row, k);
            (new Vector<double>(row, k + Vector<double>.Count) + high).CopyTo(row, k + Vector<double>.Count);
        }
    }

    private List<EpisodeComponent> Components()
    {
        var members = new List<(int, double)>?[_width];
        var gains = Array.ConvertAll(_sizes, size => -size);
        for (var i = 0; i < _shares.Length; i++)
        {
            var (_, count, expected) = _data.Observations[i];
            if (!_shares[i].AsSpan().ContainsAnyExceptInRange(0f, LeastShare))
            {
                continue;
            }

            Count(i, -1);
            ComputeOdds(_data.Observations[i]);
            Count(i, +1);
            for (var k = 0; k < _width; k++)
            {
                gains[k] += _shares[i][k] > LeastShare ? count * Math.Log(1 + (_odds[k] / expected)) : 0;
                if (_shares[i][k] > MemberShare)
                {
                    (members[k] ??= []).Add((i, _shares[i][k]));
                }
            }
        }

        return [.. members.Zip(gains, (some, gain) => some is null ? null : new EpisodeComponent(some, gain))
            .OfType<EpisodeComponent>()];
    }
}
