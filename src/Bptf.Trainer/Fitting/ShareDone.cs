using Bptf.Model;

namespace Bptf.Trainer.Fitting;

/// <summary>How many iterations a fit needs is not known until it ends, so its bar fills ever more slowly.</summary>
internal sealed class ShareDone(Action<double>? report) : IProgress<FitProgress>
{
    public static double After(int iterations) => 1 - Math.Exp(-iterations / 20.0);

    public void Report(FitProgress value) => report?.Invoke(After(value.Iteration));
}
