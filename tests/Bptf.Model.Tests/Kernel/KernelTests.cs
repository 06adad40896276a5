using System.Numerics;
using Bptf.Model.Inference;
using Bptf.Model.Kernel;
using Bptf.Model.Numerics;

namespace Bptf.Model.Tests.Kernel;

public sealed class KernelTests
{
    public static MatrixTheoryData<int, int> WidthsAndComponents => new([128, 256, 512], [1, 7, 20, 27, 33, 45, 50, 70, 90, 120]);

    public static MatrixTheoryData<int, int> WidthsAndOrders => new([128, 256, 512], [2, 3, 5, 8]);

    [Theory]
    [MemberData(nameof(WidthsAndComponents))]
    public void Each_width_follows_the_equations_for_any_number_of_components(int bits, int components) =>
        AssertFollowsEquations(Examples.Tensor(1, [6, 6, 3, 5], ObservedCells.OffDiagonal), components, bits);

    [Theory]
    [MemberData(nameof(WidthsAndOrders))]
    public void Each_width_follows_the_equations_for_any_order(int bits, int order) =>
        AssertFollowsEquations(Examples.Tensor(2, [.. Enumerable.Repeat(order > 4 ? 2 : 7, order)]), 5, bits);

    [Theory]
    [MemberData(nameof(Examples.Masks), MemberType = typeof(Examples))]
    public void Missing_cells_are_left_out_of_every_sum(string mask) =>
        AssertFollowsEquations(Examples.Tensor(3, [5, 5, 3, 4], Examples.Mask(mask, [5, 5, 3, 4])), 4);

    [Theory]
    [InlineData(3, 0.1, 1L << 31)]
    [InlineData(500, 0.1, 30)]
    [InlineData(20, 0.01, 30)]
    [InlineData(20, 0.01, 1L << 31)]
    public void Extreme_counts_components_and_alphas_follow_the_equations(int components, double alpha, long largest) =>
        AssertFollowsEquations(Examples.Tensor(4, [4, 4, 2, 3], largest: largest), components, alpha: alpha);

    [Fact]
    public void Rows_without_any_count_follow_the_equations() =>
        AssertFollowsEquations(new([5, 5, 4], [0, 1, 0, 3, 1, 0, 3, 1, 2], [4, 1, 9]), 3);

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(64)]
    public void Threads_change_only_the_rounding_and_a_repeat_changes_nothing(int many)
    {
        var tensor = Examples.Tensor(5, [60, 60, 6, 10]);
        FitResult Fit(int threads) =>
            BptfModel.Fit(tensor, new() { Components = 8, MaxIterations = 5, Threads = threads });

        Assert.Equal(Fit(many).Model.Modes[0].Shape, Fit(many).Model.Modes[0].Shape);
        Examples.AssertClose(Fit(1).Model.Modes[0].Shape, Fit(many).Model.Modes[0].Shape, 1e-4);
    }

    [Fact]
    public void An_iteration_allocates_nothing()
    {
        var ascent =
            new CoordinateAscent(Examples.Tensor(6, [20, 20, 5, 9]), Examples.Model(6, [20, 20, 5, 9], 50), new());
        ascent.Iterate();
        ascent.Iterate();

        var before = GC.GetAllocatedBytesForCurrentThread();
        ascent.Iterate();

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(0.1)]
    [InlineData(3.7)]
    [InlineData(1e9)]
    public void The_gamma_functions_agree_with_their_series(double x)
    {
        Examples.AssertClose(PlainBptf.Digamma(x), GammaFunctions.Digamma(x), 1e-10);
        Examples.AssertClose(PlainBptf.LogGamma(x), GammaFunctions.LogGamma(x), 1e-10);
    }

    [Fact]
    public void Logarithms_agree_with_the_runtime_to_the_last_digits()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var share = (2 * random.NextDouble()) - 1;
            var wide = Math.Exp(share * (i % 2 == 0 ? 700 : 1));
            var narrow = (float)Math.Exp(share * (i % 2 == 0 ? 85 : 1));

            Assert.Equal(Math.Log(wide), Logarithms.Of(Vector.Create(wide))[0], 1e-15 * Math.Abs(Math.Log(wide)));
            Assert.Equal(Math.Log(narrow), Logarithms.Of(Vector.Create(narrow))[0], 5e-7 * Math.Abs(Math.Log(narrow)));
        }
    }

    [Fact]
    public void A_parallel_loop_runs_each_part_once_whether_its_workers_are_awake_or_gone()
    {
        var runs = new int[7];
        var loop = new ParallelLoop(threads: 3);
        for (var run = 1; run <= 500; run++)
        {
            loop.Run(runs.Length, part => runs[part]++);

            Assert.All(runs, count => Assert.Equal(run, count));
            Thread.Sleep(run % 100 == 0 ? 20 : 0);
        }
    }

    [Fact]
    public void A_parallel_loop_starts_its_parts_in_order()
    {
        var started = new List<int>();

        new ParallelLoop(threads: 1).Run(4, started.Add);

        Assert.Equal([0, 1, 2, 3], started);
    }

    [Fact]
    public void A_parallel_loop_calls_its_worker_back_after_a_pause_and_waits_for_its_slow_part()
    {
        var loop = new ParallelLoop(threads: 2);
        var caller = Environment.CurrentManagedThreadId;
        using var meeting = new Barrier(2);
        for (var run = 0; run < 3; run++)
        {
            var finished = new bool[2];

            loop.Run(finished.Length, part =>
            {
                var hasMet = meeting.SignalAndWait(TimeSpan.FromMinutes(1));
                Thread.Sleep(Environment.CurrentManagedThreadId == caller ? 0 : 30);
                finished[part] = hasMet;
            });

            Assert.Equal([true, true], finished);
            Thread.Sleep(30);
        }
    }

    private static void AssertFollowsEquations(CountTensor tensor, int components, int bits = 256, double alpha = 0.1)
    {
        var model = Examples.Model(9, tensor.Dimensions.ToArray(), components, alpha);
        for (var iteration = 0; iteration < 3; iteration++)
        {
            var plain = new PlainBptf(model, tensor);
            plain.Iterate();
            var fit = model.Refit(tensor, new() { MaxIterations = 1, Accelerate = false, VectorBits = bits });
            model = fit.Model;

            Examples.AssertClose(plain.Elbo(), fit.Elbo, 1e-5);
            foreach (var (m, mode) in model.Modes.Index())
            {
                Examples.AssertClose(plain.Shape[m], mode.Shape, 1e-4);
                Examples.AssertClose(plain.Rate[m], mode.Rate, 1e-4);
                Examples.AssertClose(plain.Beta[m], mode.Beta, 1e-4);
            }
        }
    }
}
