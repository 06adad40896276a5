using Bptf.Model.Inference;

namespace Bptf.Model;

/// <summary>
/// A Bayesian Poisson tensor factorization (Schein, Paisley, Blei and Wallach, KDD 2015): a gamma posterior for every
/// factor of every mode. It is immutable, and safe to share between threads.
/// </summary>
public sealed class BptfModel
{
    /// <summary>Builds a model from a stored or edited state.</summary>
    /// <param name="alpha">The shape of the factors' prior.</param>
    /// <param name="modes">The posterior of each mode.</param>
    /// <exception cref="ArgumentException">The modes disagree, or pass the <see cref="Limits"/>.</exception>
    public BptfModel(double alpha, IEnumerable<GammaFactors> modes)
    {
        CheckAlpha(alpha);
        Alpha = alpha;
        Modes = [.. modes];
        Dimensions = new TensorShape([.. Modes.Select(mode => mode.Rows)]);
        Limits.Require(Modes.All(mode => mode.Components == Components), $"The modes differ in their components.");
        Limits.CheckFactors(Dimensions.Rows, Components);
    }

    /// <summary>The shape of the factors' prior.</summary>
    public double Alpha { get; }

    /// <summary>The number of components, K.</summary>
    public int Components => Modes[0].Components;

    /// <summary>The posterior of each mode.</summary>
    public IReadOnlyList<GammaFactors> Modes { get; }

    internal TensorShape Dimensions { get; }

    /// <summary>Fits a tensor from scratch.</summary>
    /// <param name="tensor">The counts.</param>
    /// <param name="options">How to fit; by default, as the paper does.</param>
    /// <param name="progress">Told of every iteration.</param>
    /// <param name="cancellationToken">Checked before every iteration.</param>
    /// <exception cref="ArgumentException">An option is out of range, or passes the <see cref="Limits"/>.</exception>
    public static FitResult Fit(
        CountTensor tensor,
        FitOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        options = FitOptions.Checked(options).ForRandomStart();
        Limits.CheckFactors(tensor.Shape.Rows, options.Components);
        var random = new Random(options.Seed);
        return Enumerable.Range(0, options.Restarts)
            .Select(restart =>
            {
                var ascent = new CoordinateAscent(tensor, StartingPoints.Draw(tensor, options, random), options);
                return Run(ascent, options, restart, progress, cancellationToken);
            })
            .MaxBy(result => result.Elbo)!;
    }

    /// <summary>
    /// A warm start: goes on from this model, with its components and alpha. If the data has changed, call it on
    /// <see cref="Lift"/>'s result.
    /// </summary>
    /// <param name="tensor">Counts with this model's dimensions.</param>
    /// <param name="options">When to stop, and how many threads to use.</param>
    /// <param name="progress">Told of every iteration.</param>
    /// <param name="cancellationToken">Checked before every iteration.</param>
    public FitResult Refit(
        CountTensor tensor,
        FitOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        CheckFits(tensor);
        options = FitOptions.Checked(options);
        return Run(new CoordinateAscent(tensor, this, options), options, 0, progress, cancellationToken);
    }

    /// <summary>
    /// Infers one mode afresh for new data, such as new time steps, while the other modes and every beta stay frozen.
    /// </summary>
    /// <param name="tensor">Counts with this model's dimensions, except in <paramref name="mode"/>.</param>
    /// <param name="mode">The mode to infer. In the result it has one row for each of the tensor's.</param>
    /// <param name="options">When to stop, and how many threads to use.</param>
    /// <param name="progress">Told of every iteration.</param>
    /// <param name="cancellationToken">Checked before every iteration.</param>
    public FitResult FoldIn(
        CountTensor tensor,
        int mode,
        FitOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Limits.Require(mode >= 0 && mode < Math.Min(Modes.Count, tensor.Order), $"There is no mode {mode}.");
        Limits.CheckFactors(tensor.Shape.Rows, Components);
        options = FitOptions.Checked(options);
        var start = StartingPoints.ForFoldIn(this, mode, tensor.Shape[mode]);
        start.CheckFits(tensor);
        return Run(new CoordinateAscent(tensor, start, options, mode), options, 0, progress, cancellationToken);
    }

    /// <summary>
    /// Adds 0.5, and 1% of (its column's mean + 1), to every shape. A shape that has sunk to alpha never grows back, so
    /// without this a series of warm starts gives new relations no component.
    /// </summary>
    public BptfModel Lift() => new(Alpha, Modes.Select(mode => mode.Lift()));

    /// <summary>This model's evidence lower bound on a tensor, constants included.</summary>
    /// <param name="tensor">Counts with this model's dimensions.</param>
    public double Elbo(CountTensor tensor) => Refit(tensor, new FitOptions { MaxIterations = 0 }).Elbo;

    /// <summary>Point estimates of all factors, from which cells are predicted.</summary>
    /// <param name="expectation">Which expectation to take.</param>
    public Factorization Estimate(Expectation expectation = Expectation.Geometric) =>
        new(Modes.Select(mode => mode.Estimate(expectation)));

    /// <summary>One draw of all factors from their distributions.</summary>
    /// <param name="seed">Seeds the draw.</param>
    public Factorization Draw(int seed = 0)
    {
        var random = new Random(seed);
        return new(Modes.Select(mode => mode.Draw(random)));
    }

    /// <summary>Writes the whole state, in a versioned format that every later release reads.</summary>
    /// <param name="stream">It is left open.</param>
    public void Save(Stream stream) => ModelFormat.Write(this, stream);

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    /// <param name="stream">It is left open.</param>
    /// <exception cref="InvalidDataException">It is not a whole model, or is of a later format.</exception>
    public static BptfModel Load(Stream stream) => ModelFormat.Read(stream);

    internal static void CheckAlpha(double alpha) =>
        Limits.Require(alpha is >= 1e-6 and <= 1e6, $"Alpha must be from 1e-6 to 1e6, not {alpha}.");

    private static FitResult Run(
        CoordinateAscent ascent,
        FitOptions options,
        int restart,
        IProgress<FitProgress>? progress,
        CancellationToken cancellationToken)
    {
        var (iterations, converged) = IterationLoop.Run(
            ascent, options, (iteration, elbo) => progress?.Report(new(restart, iteration, elbo)), cancellationToken);
        return new FitResult(ascent.ToModel(), ascent.Objective, iterations, converged);
    }

    private void CheckFits(CountTensor tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Limits.Require(tensor.Dimensions.SequenceEqual(Dimensions.Dimensions),
            $"The model is {Dimensions} and the tensor is {tensor.Shape}.");
    }
}
