namespace Bptf.Model.Episodes;

/// <summary>Finds the components whose factors are alike in every mode.</summary>
internal static class AlikeComponents
{
    /// <summary>A token that has less in a component is left out of its cosines.</summary>
    private const double LeastCount = 0.25;

    /// <param name="counts">For each token, what each component is allotted of it.</param>
    /// <param name="least">For each mode, the least cosine. Tokens are weighted by their rarity.</param>
    /// <returns>The most alike first. No component is in two of them.</returns>
    public static List<(int Kept, int Dropped)> Find(EpisodeData data, double[][] counts, double[] least)
    {
        var width = counts.FirstOrDefault()?.Length ?? 0;
        var products = Array.ConvertAll(least, _ => new double[width, width]);
        var present = new List<int>();
        foreach (var ((mode, usual), row) in data.Tokens.Zip(counts))
        {
            present.Clear();
            present.AddRange(Enumerable.Range(0, width).Where(k => row[k] >= LeastCount));
            var weight = Math.Pow(Math.Log(usual), 2);
            foreach (var k in present)
            {
                foreach (var j in present)
                {
                    products[mode][k, j] += weight * row[k] * row[j];
                }
            }
        }

        double Cosine(int mode, int k, int j) =>
            products[mode][k, j] / (Math.Sqrt(products[mode][k, k] * products[mode][j, j]) + double.Epsilon);

        var alike = from k in Enumerable.Range(0, width)
                    from j in Enumerable.Range(k + 1, width - k - 1)
                    where least.Index().All(mode => Cosine(mode.Index, k, j) >= mode.Item)
                    orderby Cosine(0, k, j) descending
                    select (k, j);
        var taken = new HashSet<int>();
        var pairs = new List<(int, int)>();
        foreach (var (k, j) in alike.Where(pair => !taken.Contains(pair.k) && !taken.Contains(pair.j)))
        {
            taken.UnionWith([k, j]);
            pairs.Add((k, j));
        }

        return pairs;
    }
}
