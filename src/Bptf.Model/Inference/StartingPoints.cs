using Bptf.Model.Numerics;

namespace Bptf.Model.Inference;

/// <summary>The states from which inference sets out.</summary>
internal static class StartingPoints
{
    private const double Concentration = 100;

    /// <summary>
    /// Nearly equal components. Rougher starts leave the plateau sooner, but end lower on sparse data.
    /// </summary>
    public static BptfModel Draw(CountTensor tensor, FitOptions options, Random random)
    {
        var modes = new List<GammaFactors>();
        foreach (var rows in tensor.Dimensions)
        {
            var shape = new double[rows * options.Components];
            var rate = new double[shape.Length];
            var sum = 0.0;
            for (var i = 0; i < shape.Length; i++)
            {
                shape[i] = GammaDistribution.Sample(random, Concentration);
                rate[i] = GammaDistribution.Sample(random, Concentration);
                sum += shape[i] / rate[i];
            }

            modes.Add(new GammaFactors(options.Components, shape, rate, shape.Length / sum));
        }

        return new BptfModel(options.Alpha, modes);
    }

    /// <summary>Replaces one mode with rows that favour no component, at the mode's prior mean.</summary>
    public static BptfModel ForFoldIn(BptfModel model, int mode, int rows)
    {
        var beta = model.Modes[mode].Beta;
        var shape = new double[rows * model.Components];
        var rate = new double[shape.Length];
        Array.Fill(shape, 1);
        Array.Fill(rate, beta);
        var fresh = new GammaFactors(model.Components, shape, rate, beta);
        return new BptfModel(model.Alpha, model.Modes.Select((factors, m) => m == mode ? fresh : factors));
    }
}
