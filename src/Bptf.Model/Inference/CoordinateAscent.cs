using Bptf.Model.Kernel;
using Bptf.Model.Numerics;

namespace Bptf.Model.Inference;

/// <summary>
/// Variational inference for BPTF. An iteration is one pass over the non-zero cells, which gives the ELBO of the
/// present state and the next shapes of all modes at once.
/// </summary>
internal sealed class CoordinateAscent : IIterativeFit
{
    private readonly CellPass _pass;
    private readonly Exposure _exposure;
    private readonly FactorTable _exposures;
    private readonly int[] _freeModes;
    private readonly bool _learnsBeta;
    private readonly bool _accelerate;
    private readonly Action<int> _updateLogTerms;
    private Posterior _current;
    private Posterior _trial;
    private FactorTable _nextShape;
    private FactorTable _previousShape;
    private int _streak;

    /// <param name="onlyMode">The mode to fold in, while the others and every beta stay as they are.</param>
    public CoordinateAscent(CountTensor tensor, BptfModel start, FitOptions options, int? onlyMode = null)
    {
        _pass = new CellPass(tensor, start.Components, options.Threads, options.VectorBits);
        _exposure = new Exposure(tensor.Shape, tensor.Observed, start.Components);
        _exposures = new FactorTable(tensor.Shape, start.Components);
        _nextShape = new FactorTable(tensor.Shape, start.Components);
        _previousShape = new FactorTable(tensor.Shape, start.Components);
        _freeModes = onlyMode is { } mode ? [mode] : [.. Enumerable.Range(0, tensor.Order)];
        _learnsBeta = onlyMode is null;
        _accelerate = options.Accelerate;
        _current = Posterior.From(start);
        _trial = Posterior.From(start);
        _updateLogTerms = index => _trial.UpdateLogTerms(_freeModes[index]);

        _exposure.Compute(_trial.Mean, _freeModes[^1], _exposures);
        Accept(EvaluateTrial());
    }

    /// <summary>The ELBO of the present state.</summary>
    public double Objective { get; private set; }

    public BptfModel ToModel() => _current.ToModel();

    public bool Iterate()
    {
        // Nesterov's schedule: the longer the steps have kept going uphill, the further they are carried on.
        var momentum = _accelerate ? Math.Min(0.9, _streak / (_streak + 4.0)) : 0;
        UpdateTrial(momentum);
        var elbo = EvaluateTrial();
        if (momentum > 0 && !(elbo >= Objective))
        {
            // Without momentum a step cannot lower the ELBO, so the next one is safe.
            _streak = 0;
            return false;
        }

        _streak++;
        Accept(elbo);
        return true;
    }

    private void UpdateTrial(double momentum)
    {
        var q = _trial;
        _current.Mean.CopyTo(q.Mean);
        foreach (var mode in _freeModes)
        {
            // shape = alpha + sum over cells of count x share
            _nextShape.Mode(mode).CopyTo(q.Shape.Mode(mode));
            if (momentum > 0)
            {
                Doubles.Extrapolate(q.Shape.Mode(mode), _nextShape.Mode(mode), _previousShape.Mode(mode), momentum);
                Doubles.Max(q.Shape.Mode(mode), q.Alpha);
            }

            // rate = alpha x beta + sum over observed cells of the product of the other modes' E
            _exposure.Compute(q.Mean, mode, _exposures);
            _exposures.Mode(mode).CopyTo(q.Rate.Mode(mode));
            Doubles.Add(q.Rate.Mode(mode), q.Alpha * _current.Beta[mode]);
            q.UpdateMean(mode);

            // beta = 1 / mean(E)
            if (_learnsBeta)
            {
                q.Beta[mode] = q.Mean.Mode(mode).Length / Doubles.Sum(q.Mean.Mode(mode));
            }
        }

        // log G = digamma(shape) - log(rate), in which no mode depends on another
        _pass.Threads.Run(_freeModes.Length, _updateLogTerms);
    }

    private double EvaluateTrial()
    {
        // Nothing has changed since the last mode's exposure was taken, so it gives the expected total of all cells.
        var last = _freeModes[^1];
        var expectedTotal = Doubles.Dot(_trial.Mean.Mode(last), _exposures.Mode(last));
        return _pass.ShareCounts(_trial.LogGeometric) - expectedTotal + _trial.PriorTerm;
    }

    private void Accept(double elbo)
    {
        Objective = elbo;
        (_current, _trial) = (_trial, _current);
        (_nextShape, _previousShape) = (_previousShape, _nextShape);
        _pass.Sums.CopyTo(_nextShape);
        Doubles.Add(_nextShape.Values, _current.Alpha);
    }
}
