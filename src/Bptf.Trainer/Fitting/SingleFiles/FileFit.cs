using System.Diagnostics;
using System.Globalization;
using Bptf.Model;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting.SingleFiles;

/// <summary>One file's tensor, fitted or evaluated by itself with no store.</summary>
public sealed class FileFit
{
    private readonly string _file;
    private readonly CountTensor _tensor;
    private readonly string[] _modeNames;

    private FileFit(string file, Func<CountTensor> build, string[] modeNames)
    {
        _file = file;
        _modeNames = modeNames;
        _tensor = WithinLimits(build);
        if (_tensor.NonZeroCount == 0)
        {
            throw NothingToFit(file);
        }
    }

    /// <summary>The actors of a tensor of CAMEO events, or null for any other.</summary>
    private IReadOnlyList<Actor>? Actors { get; init; }

    private List<DateOnly> Steps { get; init; } = [];

    /// <summary>Each mode's labels, where they are the file's own.</summary>
    private string[][]? Labels { get; init; }

    /// <param name="cells">Sorted by key. Their distinct dates are the steps.</param>
    public static FileFit OfCounts(string file, CountCell[] cells)
    {
        var steps = new List<StepData>();
        var start = 0;
        while (start < cells.Length)
        {
            var date = cells[start].Key.Date;
            var next = Array.FindIndex(cells, start, cell => cell.Key.Date != date);
            var end = next < 0 ? cells.Length : next;
            steps.Add(new(date, cells[start..end]));
            start = end;
        }

        var events = steps.Count > 0 ? new EventTensor(steps) : throw NothingToFit(file);
        return new(file, () => events.Build(steps), ["senders", "receivers", "actions", "time"])
        {
            Actors = events.Actors,
            Steps = steps.ConvertAll(step => step.Step),
        };
    }

    public static FileFit OfIndices(string file, int[] dimensions, int[] coordinates, long[] counts) =>
        new(file, () => new(dimensions, coordinates, counts), [.. dimensions.Select((_, mode) => $"mode{mode + 1}")]);

    /// <param name="isDyadic">Whether the first two modes are the same actors, whose diagonal is not observed.</param>
    public static FileFit OfLabels(
        string file, string[] modes, string[][] labels, int[] coordinates, long[] counts, bool isDyadic)
    {
        var dimensions = counts.Length > 0 ? Array.ConvertAll(labels, mode => mode.Length) : throw NothingToFit(file);
        var observed = isDyadic ? ObservedCells.OffDiagonal : ObservedCells.All;
        return new(file, () => new(dimensions, coordinates, counts, observed), modes) { Labels = labels };
    }

    /// <summary>What a fit needs of this machine.</summary>
    public FitMemory MemoryFor(FitOptions options) =>
        new(_file, _tensor.Dimensions.ToArray(), _tensor.NonZeroCount, options);

    /// <param name="folder">Where to write the factors, if anywhere.</param>
    /// <param name="progress">Told roughly what share of the fit is done.</param>
    public async Task<FitReport> FitAsync(
        FitOptions options, string? folder, Action<double> progress, CancellationToken cancellation)
    {
        var output = folder is null ? null : Directory.CreateDirectory(folder);
        var clock = new IterationClock(options, progress);
        var fit = WithinLimits(() => BptfModel.Fit(_tensor, options, clock, cancellation));
        var seconds = clock.Elapsed.TotalSeconds;
        if (output is not null)
        {
            await FactorFiles.WriteAsync(output.FullName, fit.Model, _modeNames, Label, cancellation);
        }

        return new(
            _tensor.Dimensions.ToArray(),
            _modeNames,
            _tensor.NonZeroCount,
            fit.Iterations,
            fit.Converged,
            fit.Elbo,
            Math.Round(seconds, 3),
            clock.SecondsPerIteration ?? seconds,
            Actors is null ? Indexed(fit.Model) : Named(fit.Model, Actors));
    }

    public IReadOnlyList<HeldOutResult> Evaluate(FitOptions options, Action<double> progress, CancellationToken stop) =>
        WithinLimits(() => HeldOutExperiment.Run(_tensor, options, new Progress<double>(progress), stop));

    private static InputException NothingToFit(string file) => new(file, null, "it holds no counts to fit");

    private List<ComponentSummary> Named(BptfModel model, IReadOnlyList<Actor> actors) =>
    [
        .. from k in new Loadings(model).LiveComponents
           let summary = AllottedEvents.Of(model, actors, k)
               .Summarise(k + 1, [.. Steps.Select((step, row) => (step, (int?)row))], [.. Steps.Select(_ => 1.0)])
           orderby summary.Gini descending
           select summary,
    ];

    private List<IndexedComponent> Indexed(BptfModel model)
    {
        var loadings = new Loadings(model);
        return
        [
            .. from k in loadings.LiveComponents
               let time = loadings.Factors.Modes[^1].Column(k)
               let gini = Gini.Coefficient(time)
               let modes = model.Modes.Select((_, mode) => loadings.Leaders(mode, k, row => Label(mode, row)))
               let peak = Array.IndexOf(time, time.Max())
               orderby gini descending
               select new IndexedComponent(
                   k + 1, gini, Labels?[^1][peak] ?? (object)(peak + 1), loadings.Events(k), [.. modes]),
        ];
    }

    private (string Code, string Name) Label(int mode, int row)
    {
        if (Actors is null)
        {
            var label = Labels?[mode][row] ?? (row + 1).ToString(CultureInfo.InvariantCulture);
            return (label, label);
        }

        return mode switch
        {
            EventTensor.Time => (Steps[row].Iso(), Steps[row].Iso()),
            EventTensor.Action => (Actions.Code(row + 1), Actions.Name(row + 1)),
            _ => (Actors[row].Code, Actors[row].Name),
        };
    }

    // The library words its refusals for users.
    private T WithinLimits<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error) when (error.ParamName is null)
        {
            throw new InputException(_file, null, error.Message, error);
        }
    }

    /// <summary>Times from one iteration's end to the next one's, which leaves out setting up.</summary>
    private sealed class IterationClock(FitOptions options, Action<double> progress) : IProgress<FitProgress>
    {
        private readonly Stopwatch _watch = Stopwatch.StartNew();
        private TimeSpan _last, _timed;
        private int _iterations;

        public TimeSpan Elapsed => _watch.Elapsed;

        public double? SecondsPerIteration => _iterations > 0 ? _timed.TotalSeconds / _iterations : null;

        public void Report(FitProgress value)
        {
            var now = Elapsed;
            if (value.Iteration > 1)
            {
                (_timed, _iterations) = (_timed + (now - _last), _iterations + 1);
            }

            _last = now;
            progress((value.Restart + ShareDone.After(value.Iteration)) / options.Restarts);
        }
    }
}
